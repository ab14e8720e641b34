namespace LeakCheck.Subjects;

/// <summary>Drives the garbage collector and the finalizer thread.</summary>
internal static class Collector
{
    /// <summary>
    /// A finalizer that blocks must not hang the test, so the wait for finalizers gives up after this long.
    /// </summary>
    public static readonly TimeSpan FinalizerPatience = TimeSpan.FromSeconds(2);

    private const long CostlyBytes = 8 << 20;

    private static readonly TimeSpan TurnPatience = TimeSpan.FromSeconds(10);

    private static readonly object Turn = new();
    private static readonly object Gate = new();
    private static TaskCompletionSource? nextRound;
    private static Thread? waiter;

    public static void Collect()
    {
        using var turn = Reserve();
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true);
    }

    /// <summary>Holds back the collections of checks on other threads, until this thread disposes the result.</summary>
    public static Reservation Reserve() => new(Monitor.TryEnter(Turn, TurnPatience));

    public static void CollectYoung() => GC.Collect(1, GCCollectionMode.Forced, blocking: true);

    /// <summary>Whether so much survived the last full collection that the next will take milliseconds.</summary>
    public static bool IsCostly() => GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes > CostlyBytes;

    /// <summary>Collects, runs finalizers and collects what they released.</summary>
    public static void Settle()
    {
        Collect();
        RunFinalizers();
        Collect();
    }

    public static void RunFinalizers() => PendingFinalizers().Wait(FinalizerPatience);

    public static async Task RunFinalizersAsync() =>
        await PendingFinalizers().WaitAsync(FinalizerPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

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

    /// <summary>The default one holds nothing back.</summary>
    public readonly struct Reservation(bool isHeld) : IDisposable
    {
        public void Dispose()
        {
            if (isHeld)
                Monitor.Exit(Turn);
        }
    }
}
