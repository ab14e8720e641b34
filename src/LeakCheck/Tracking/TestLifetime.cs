using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using LeakCheck.Checking;
using LeakCheck.Context;
using LeakCheck.Counting;
using LeakCheck.Recording;
using LeakCheck.Subjects;
using LeakCheck.Sweeping;
using LeakCheck.Ui;

namespace LeakCheck.Tracking;

/// <summary>
/// One run of one test: everything that the attributes do, for any framework. A hook constructs it before the fixture's
/// setup, calls <see cref="BeforeMethod"/> and <see cref="AfterMethod"/> just around the test method, and always calls
/// <see cref="End"/> or <see cref="EndAsync"/> after teardown. An exception from any of them fails the test. Nothing
/// throws when it is told that the test has already failed.
/// </summary>
[StackTraceHidden]
[SuppressMessage("Design", "CA1001", Justification = "End and EndAsync release what it owns.")]
internal sealed class TestLifetime
{
    private readonly object gate = new();
    private readonly TestPlan plan;
    private readonly RunningTest test;
    private readonly InstanceWatch? watch;
    private readonly TestSweep? sweep;
    private readonly LastCall lastCall;
    private readonly Stack<ITestMethodObserver> begun = [];
    private List<Subject>?[] fromSetUp = [];
    private Stage stage;

    // Some frameworks drop the fixture before the check, which would hide a leak into a publisher that it owns.
    private object? keptFixture;

    /// <summary>Makes the test <see cref="RunningTest.Current"/> on the caller's execution context.</summary>
    /// <remarks>A framework whose tests share one fixture passes that as <paramref name="shared"/>.</remarks>
    public TestLifetime(string name, TestPlan plan, bool runsAlone, Action<string> report, object? shared = null)
    {
        this.plan = plan;
        test = new RunningTest(name)
        {
            KnownLeaks = plan.KnownLeaks,
            Detection = plan.Detection,
            RunsAlone = runsAlone,
            Report = report,
        };
        test.Start();
        Sweeper.Current?.Note(test);
        sweep = plan.Sweep is { } order ? new TestSweep(test, order, plan.Fixture, shared) : null;
        watch = plan.Types.Count == 0 ? null : new InstanceWatch(test, plan.Types);
        lastCall = new LastCall(test, watch);
        if (plan.NeedsHook)
            test.Ui.KeepApplications(lastCall.Wait);

        // Last, as nothing would finish a test whose constructor threw.
        Recorder.StartTest(name);
    }

    private enum Stage
    {
        SetUp,
        Method,
        TearDown,
        Ended,
    }

    public RunningTest Test => test;

    /// <summary>Whether a check may follow the teardown.</summary>
    public bool MayCheck => plan.NeedsHook || sweep is not null;

    /// <summary>Identifies the fixture early, so that its members are cleared even if setup fails.</summary>
    public void Constructed(object? fixture) => test.Fixture ??= fixture is null ? null : new WeakReference(fixture);

    public void BeforeMethod(object? fixture)
    {
        lock (gate)
        {
            // A framework abandons a test that times out, and its thread may get here at any later time.
            if (stage == Stage.Ended)
                return;

            // Work is traced to its test by the execution context, which some hooks first reach here.
            if (sweep is not null || watch is not null)
                RunningTest.Current = test;

            stage = Stage.Method;
            Constructed(fixture);
            test.Ui.Notice();
            if (plan.Detection != Detection.Skip)
                fromSetUp = [.. plan.Members.Select(member => member.TryRead(fixture))];

            foreach (var observer in plan.Observers)
            {
                observer.BeforeMethod(test);
                begun.Push(observer);
            }
        }
    }

    public void AfterMethod(bool passed)
    {
        lock (gate)
        {
            if (stage != Stage.Method)
                return;

            stage = Stage.TearDown;
            EndObservers(passed);
            keptFixture = test.Fixture?.Target;
            for (var i = 0; i < fromSetUp.Length && passed; i++)
            {
                // A test that nulls the member itself must not slip past the check, so setup's value stands in.
                var subjects = plan.Members[i].Read(keptFixture) ?? Interlocked.Exchange(ref fromSetUp[i], null);
                if (subjects is not null)
                    test.Tracked.TryAdd(subjects);
            }
        }

        if (passed)
            lastCall.Drain();
    }

    public void End(bool passed)
    {
        try
        {
            Close(passed)?.Run();
        }
        finally
        {
            Release();
        }
    }

    public async Task EndAsync(bool passed)
    {
        try
        {
            if (Close(passed) is { } check)
                await check.RunAsync();
        }
        finally
        {
            Release();
        }
    }

    /// <summary>Returns null when there is nothing to check.</summary>
    private FinalCheck? Close(bool passed)
    {
        lastCall.HandOver();
        bool sawMethod;
        lock (gate)
        {
            sawMethod = stage == Stage.TearDown;
            stage = Stage.Ended;
            EndObservers(passed: false);
            Array.ForEach(fromSetUp, subjects => subjects?.ForEach(subject => subject.Dispose()));
        }

        // Also after a failed or skipped test: in a shared fixture, the next test would be blamed for what it left.
        Exception? failure = null;
        foreach (var member in plan.Members)
        {
            try
            {
                member.Clear(test.Fixture?.Target);
            }
            catch (InvalidOperationException exception)
            {
                failure ??= exception;
            }
        }

        if (!passed)
            return null;

        Throw(failure);
        lastCall.Report();
        if (plan.NeedsHook)
            BlazorRenderers.EmptyDisposed(keptFixture);

        foreach (var known in plan.KnownLeaks)
            KnownReferences.Verify(known.Reference);

        var check = new FinalCheck(test, plan, watch, sweep);
        if (test.HasUnfinishedCheck)
        {
            throw check.CannotTell(
                "the test ended before a check had its verdict. "
                + "Put `await` before CollectedAsync and the other assertions whose names end in Async");
        }

        if (plan.NeedsHook && !sawMethod)
        {
            throw check.CannotTell(
                "the test framework did not show LeakCheck the test method. "
                + "Remove any extension that replaces how it is invoked, or use LeakAssert in the test");
        }

        return check;
    }

    private void Release()
    {
        test.IsSwept = sweep is { IsDone: true };
        if (!test.HasEnded)
            Recorder.FinishTest(test.Name);
        test.Stop();
        test.Tracked.Close().ForEach(tracked => tracked.Subject.Dispose());
        watch?.Dispose();
        keptFixture = null;
    }

    private void EndObservers(bool passed)
    {
        Exception? failure = null;
        while (begun.TryPop(out var observer))
        {
            try
            {
                observer.AfterMethod(test, passed && failure is null);
            }
            catch (Exception exception)
            {
                failure ??= exception;
            }
        }

        if (passed)
            Throw(failure);
    }

    private static void Throw(Exception? failure)
    {
        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);
    }
}
