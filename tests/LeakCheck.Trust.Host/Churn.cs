namespace LeakCheck.Trust.Host;

/// <summary>Keeps two cores busy: threads compute without a pause, allocate, throw, collect, start and exit.</summary>
internal sealed class Churn : IDisposable
{
    private readonly List<Thread> threads = [];
    private readonly object?[] recent = new object?[5000];
    private volatile bool stopped;
    private int turn;

    public Churn()
    {
        Start(Compute);
        Start(Allocate);
        Start(ComeAndGo);
        Start(ThrowAndCatch);
    }

    public void Dispose()
    {
        stopped = true;
        threads.ForEach(thread => thread.Join());
    }

    private void Start(Action step)
    {
        var thread = new Thread(() =>
        {
            while (!stopped)
                step();
        });
        thread.IsBackground = true;
        thread.Start();
        threads.Add(thread);
    }

    private void Compute()
    {
        for (var i = 0; i < 100_000; i++)
            turn = (turn * 31) + i;
    }

    private void Allocate()
    {
        var index = Random.Shared.Next(recent.Length);
        recent[index] = index == 0 ? new byte[100_000] : new List<string>(index % 50) { index.ToString(System.Globalization.CultureInfo.InvariantCulture) };
    }

    /// <summary>Goes through every stage of an exception: a throw, a filter, a finally, a catch and a rethrow.</summary>
    private void ThrowAndCatch()
    {
        try
        {
            Rethrow(new object());
        }
        catch (InvalidOperationException exception) when (exception.StackTrace is not null)
        {
            turn++;
        }
    }

    private void Rethrow(object held)
    {
        try
        {
            throw new InvalidOperationException();
        }
        catch (InvalidOperationException) when (turn % 2 == 0)
        {
            throw;
        }
        finally
        {
            GC.KeepAlive(held);
        }
    }

    private void ComeAndGo()
    {
        var visitor = new Thread(Allocate) { IsBackground = true };
        visitor.Start();
        visitor.Join();
        if (Random.Shared.Next(20) == 0)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
        Thread.Sleep(2);
    }
}
