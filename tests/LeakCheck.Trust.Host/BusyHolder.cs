namespace LeakCheck.Trust.Host;

/// <summary>A thread that has the only reference to an object, and whose stack keeps changing in depth.</summary>
internal sealed class BusyHolder : IDisposable
{
    private const int Deepest = 50;

    private readonly TaskCompletionSource<WeakReference> subject = new();
    private readonly Thread thread;
    private volatile bool stopped;

    public BusyHolder()
    {
        thread = new Thread(Work) { IsBackground = true };
        thread.Start();
    }

    public object Subject => subject.Task.Result.Target!;

    public void Dispose()
    {
        stopped = true;
        thread.Join();
    }

    private static int Descend(int depth)
    {
        if (depth > 0)
            return Descend(depth - 1) + 1;

        Thread.Sleep(1);
        return Enumerable.Range(0, 20_000).Count(number => number % 7 == 0);
    }

    private void Work()
    {
        var held = new object();
        subject.SetResult(new WeakReference(held));
        while (!stopped)
            Descend(Random.Shared.Next(Deepest));
        GC.KeepAlive(held);
    }
}
