using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Context;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Sweeping;

/// <summary>The sweep after one test. It waits only for objects that no other test can have made.</summary>
[StackTraceHidden]
internal sealed class TestSweep
{
    public static readonly CheckSite Site = new("SweepForLeaks", null, 0) { IsAfterTest = true };

    private readonly Sweeper sweeper = Sweeper.Begin();
    private readonly RunningTest test;
    private readonly SweepOrder order;

    /// <summary>Why the start could not be noted. It is reported at the end, so that the test still runs.</summary>
    private readonly string? failure;
    private List<Leftover>? first;
    private bool hasTraced;

    /// <inheritdoc cref="Sweeper.Open"/>
    public TestSweep(RunningTest test, SweepOrder order, Type fixture, object? shared)
    {
        (this.test, this.order) = (test, order);
        test.IsSwept = true;
        sweeper.Note(test);
        try
        {
            sweeper.Open(test, order, fixture, shared);
        }
        catch (InspectionException exception)
        {
            failure = exception.Message;
        }
    }

    /// <summary>Whether it has come to a verdict. What a test without one has left is nobody's.</summary>
    public bool IsDone { get; private set; }

    public void Run()
    {
        foreach (var pause in Pauses())
        {
            Collector.RunFinalizers();
            Thread.Sleep(pause);
        }
    }

    public async Task RunAsync()
    {
        foreach (var pause in Pauses())
        {
            await Collector.RunFinalizersAsync();
            await Task.Delay(pause);
        }
    }

    /// <summary>Makes an attempt before each pause, and concludes after the last.</summary>
    private IEnumerable<TimeSpan> Pauses()
    {
        var run = new CheckRun(Site, test);
        var trial = Guard(run, () => Prepare(run));
        while (trial is not null && Guard(run, () => Attempt(run, trial)) is not null)
            yield return trial.Attempts.Pause;
    }

    /// <summary>Returns null after an error, which in a sweep that only reports is recorded and no more.</summary>
    private Waiting? Guard(CheckRun run, Func<Waiting?> step)
    {
        try
        {
            return step();
        }
        catch (Exception exception) when (exception is not LeakException && !order.Fails)
        {
            run.CannotTell(exception.Message);
            return null;
        }
        catch (InspectionException exception)
        {
            throw run.CannotTell(exception.Message);
        }
    }

    private Waiting Prepare(CheckRun run)
    {
        if (failure is not null)
            throw new InspectionException(failure);

        var options = run.Options(null);
        return new Waiting(new Attempts(options.Timeout), run.PumpFor(options), run.Known(options));
    }

    /// <summary>Returns null when there is a verdict.</summary>
    private Waiting? Attempt(CheckRun run, Waiting waiting)
    {
        var attempts = waiting.Attempts;
        attempts.Begin();
        if (first is not null)
            waiting.Pump.Run();

        var mayBeOld = attempts.MadeMinimum && !hasTraced && sweeper.HasReported([]);
        var wantsTraces = attempts.WantsTraces(waiting.Known) || mayBeOld;
        hasTraced |= wantsTraces;
        var leaks = sweeper.Look(test, order, wantsTraces ? Remaining() : [], waiting.Known);
        first ??= sweeper.Find(row => row.Blames(test));
        if (Remaining().Count == 0 || (wantsTraces && leaks.Count == 0 && attempts.IsLast))
        {
            Finish();
            run.Pass(attempts.Waited);
            return null;
        }

        var traces = leaks.SelectMany(leak => leak.Traces).Where(trace => trace.KnownReason is null).ToList();

        // Work that takes its time in one test and never ends in another has one signature.
        var isSure = traces.Count == 0 || (!traces.Exists(trace => trace.IsWork) && sweeper.HasReported(traces));
        if (leaks.Count == 0 || !(attempts.IsLast || isSure))
            return waiting;

        leaks = sweeper.Report(test, first, leaks);
        Finish();
        if (order.Fails)
            run.Conclude(leaks);
        else
            run.Note(leaks);
        return null;
    }

    private List<Leftover> Remaining() => first?.FindAll(row => row.Blames(test)) ?? [];

    private void Finish()
    {
        IsDone = true;
        sweeper.Close(test);
    }

    private sealed record Waiting(Attempts Attempts, Pump Pump, IReadOnlyList<KnownReference> Known);
}
