namespace LeakCheck.Checking;

/// <summary>Drives the garbage collector and the finalizer thread.</summary>
internal static class Collector
{
    /// <summary>A finalizer that blocks must not hang the test, so the wait for finalizers gives up after this long.</summary>
    public static readonly TimeSpan FinalizerPatience = TimeSpan.FromSeconds(2);

    private static readonly object Gate = new();
    private static TaskCompletionSource? nextRound;
    private static Thread? waiter;

    public static void Collect() => GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true);

    /// <summary>Collects, runs finalizers and collects what they released.</summary>
    public static void Settle()
    {
        Collect();
        RunFinalizers();
        Collect();
    }

    public static void RunFinalizers() => PendingFinalizers().Wait(FinalizerPatience);

    public static Task RunFinalizersAsync() => Task.WhenAny(PendingFinalizers(), Task.Delay(FinalizerPatience));

    private static Task PendingFinalizers()
    {
        lock (Gate)
        {
            if (waiter is null)
            {
                // An unsafe start captures no execution context, which could hold a subject for good.
                waiter = new Thread(WaitForFinalizers) { IsBackground = true, Name = "LeakCheck finalizer wait" };
                waiter.UnsafeStart();
            }

            nextRound ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            Monitor.Pulse(Gate);
            return nextRound.Task;
        }
    }

    private static void WaitForFinalizers()
    {
        while (true)
            ServeOneRound();
    }

    private static void ServeOneRound()
    {
        TaskCompletionSource round;
        lock (Gate)
        {
            while (nextRound is null)
                Monitor.Wait(Gate);
            (round, nextRound) = (nextRound, null);
        }

        GC.WaitForPendingFinalizers();
        round.SetResult();
    }
}
