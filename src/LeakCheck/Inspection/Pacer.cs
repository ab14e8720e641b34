namespace LeakCheck.Inspection;

/// <summary>
/// Keeps bringing busy threads to safe points, the only places where the runtime can list their references exactly.
/// Asking for the precise allocation total does that, as a collection would, but moves and frees nothing.
/// </summary>
internal sealed class Pacer : IDisposable
{
    private readonly Thread thread;
    private volatile bool stopped;

    public Pacer()
    {
        thread = new Thread(Pace) { IsBackground = true, Name = "LeakCheck pacer" };
        thread.UnsafeStart();
    }

    public int ThreadId => thread.ManagedThreadId;

    public void Dispose()
    {
        stopped = true;
        thread.Join();
    }

    private void Pace()
    {
        while (!stopped)
            _ = GC.GetTotalAllocatedBytes(precise: true);
    }
}
