using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace LeakCheck.Ui;

/// <summary>
/// Has a UI thread run an action for a check on another thread, again and again. That thread may be blocked, perhaps
/// by the check itself, so every wait has an end, and the action does not start once the check has stopped waiting.
/// </summary>
[StackTraceHidden]
internal sealed class Errand(UiThread thread, Action action)
{
    /// <summary>Most checks pass at once, and should not wait long for a thread that they do not need.</summary>
    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(50);

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    private readonly object gate = new();
    private TimeSpan patience = FirstWait;
    private bool isQueued;
    private bool isWanted;
    private long trips;
    private ExceptionDispatchInfo? failure;

    public void Run()
    {
        bool needsPosting;
        long before;
        lock (gate)
        {
            // A thread that never answers has one request in its queue, and not one for each attempt.
            (needsPosting, before) = (!isQueued, trips);
            (isQueued, isWanted) = (true, true);
        }

        if (needsPosting)
            Post();

        lock (gate)
        {
            var hasAnswered = trips > before || Monitor.Wait(gate, patience);
            patience = hasAnswered || patience == FirstWait ? LongestWait : TimeSpan.Zero;
            isWanted = false;
            Interlocked.Exchange(ref failure, null)?.Throw();
        }
    }

    private void Post()
    {
        // The test's execution context may hold a subject, and a request may wait in the queue for good.
        using var flow = ExecutionContext.SuppressFlow();
        thread.Post(Serve);
    }

    private void Serve()
    {
        lock (gate)
        {
            isQueued = false;
            if (!isWanted)
                return;
            isWanted = false;
        }

        var thrown = Attempt();
        lock (gate)
        {
            failure ??= thrown;
            trips++;
            Monitor.PulseAll(gate);
        }
    }

    private ExceptionDispatchInfo? Attempt()
    {
        try
        {
            if (thread is { IsCurrent: true, IsGone: false })
                action();
            return null;
        }
        catch (Exception exception)
        {
            return ExceptionDispatchInfo.Capture(exception);
        }
    }
}
