namespace LeakCheck.Inspection;

/// <summary>
/// Forces one small collection after another. The runtime can list a thread's references exactly only at a safe
/// point, and a collection is what brings busy threads there, so the inspector pauses the process during one.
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
            GC.Collect(0, GCCollectionMode.Forced, blocking: true);
    }
}
