using System.Diagnostics;
using System.Runtime.ExceptionServices;
using LeakCheck.Checking;
using LeakCheck.Context;
using LeakCheck.Counting;
using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Tracking;

/// <summary>
/// Lets a test's UI work finish while it still can, since the check after the test may come when its UI thread or its
/// application is gone. It gives no verdict.
/// </summary>
[StackTraceHidden]
internal sealed class LastCall(RunningTest test, InstanceWatch? watch)
{
    private readonly object gate = new();
    private volatile bool isHandedOver;
    private ExceptionDispatchInfo? failure;

    private bool HasSubjects => watch is not null || test.Tracked.Subjects().Count > 0;

    /// <summary>For the moment when the test method has returned: runs the queue of the calling thread once.</summary>
    public void Drain()
    {
        test.Ui.Notice();
        if (HasSubjects && test.Ui.Threads.Any(thread => thread is { IsCurrent: true, ApplicationEnd: null }))
            new Pump(LeakOptions.Default.Pump, test, isAfterTest: true).Run();
    }

    /// <summary>For the moment before an application is torn down: waits as the check would.</summary>
    public void Wait()
    {
        try
        {
            var attempts = new Attempts(TimeoutFloor.Raise(LeakOptions.Default.Timeout));
            var pump = new Pump(LeakOptions.Default.Pump, test, isAfterTest: true);
            while (!attempts.IsLast && IsWorthWaiting(attempts, pump))
            {
                Collector.RunFinalizers();
                Thread.Sleep(attempts.Pause);
            }
        }
        catch (InspectionException)
        {
            // The check itself meets the same obstacle if it matters to the verdict, and reports it.
        }
        catch (Exception exception)
        {
            // From here it would end the teardown of the application, and with it every later test.
            failure ??= ExceptionDispatchInfo.Capture(exception);
        }
    }

    /// <summary>Throws what queued work threw during <see cref="Wait"/>.</summary>
    public void Report() => failure?.Throw();

    /// <summary>
    /// Leaves the subjects to the check. Avalonia 11 reports a test's end before it tears the application down, so
    /// the check may run beside <see cref="Wait"/>, which then only keeps the queue going for it.
    /// </summary>
    public void HandOver()
    {
        lock (gate)
            isHandedOver = true;
    }

    private bool IsWorthWaiting(Attempts attempts, Pump pump)
    {
        if (!HasSubjects && !isHandedOver)
            return false;

        attempts.Begin();
        pump.Run();
        lock (gate)
            return isHandedOver ? !test.HasEnded : IsAnythingHeld(attempts);
    }

    private bool IsAnythingHeld(Attempts attempts)
    {
        Collector.Collect();
        var alive = test.Tracked.Subjects().FindAll(subject => subject.IsAlive);
        if (alive.Count == 0)
            return watch is not null && IsHeld(watch.Query);

        // What only the test holds, as in a [MustBeCollected] member, is not worth waiting for.
        var holders = new HeapQuery(Question.Holders, [.. alive.Select(subject => subject.Handle)]);
        return !attempts.MadeMinimum || IsHeld(holders) || (watch is not null && IsHeld(watch.Query));
    }

    private bool IsHeld(HeapQuery query) =>
        Inspector.Ask(query with { TestHoldsSubjects = true, Explain = false }, test).Survivors > 0;
}
