using LeakCheck.Ui;

namespace LeakCheck.Context;

/// <summary>
/// What a test framework hook knows about the test that is running. Execution contexts that outlive the test hold this
/// object, so nothing in it refers strongly to the test's own objects.
/// </summary>
internal sealed class RunningTest(string name)
{
    private static readonly AsyncLocal<RunningTest?> Ambient = new();
    private static readonly List<RunningTest> Running = [];

    private volatile bool ended;
    private volatile bool overlapped;
    private int asyncChecks;

    /// <summary>
    /// Null outside a test, and in every test when no hook is installed. A thread that inherited no test's context,
    /// such as a dispatcher that predates the tests, belongs to the running test if that one runs alone.
    /// </summary>
    public static RunningTest? Current
    {
        get => Origin switch
        {
            null => Solitary(),
            { ended: true } => null,
            var inherited => inherited,
        };
        set => Ambient.Value = value;
    }

    /// <summary>The test that started the calling work, whether or not it has ended.</summary>
    public static RunningTest? Origin => Ambient.Value ?? Locator?.Invoke();

    /// <summary>Finds <see cref="Origin"/> for a hook that cannot reach the context that a test inherits.</summary>
    public static Func<RunningTest?>? Locator { get; set; }

    public string Name => name;

    /// <summary>Null until the test method is about to run, and for a static test.</summary>
    public WeakReference? Fixture { get; set; }

    public IReadOnlyList<KnownLeak> KnownLeaks { get; init; } = [];

    /// <summary>Writes to the test's output.</summary>
    public Action<string>? Report { get; init; }

    /// <summary>
    /// Whether the framework starts nothing else, not even another fixture's setup, while this test runs.
    /// </summary>
    public bool RunsAlone { get; init; }

    public Detection Detection { get; init; }

    public TrackedObjects Tracked { get; } = new();

    public TestUi Ui { get; } = new();

    public bool HasEnded => ended;

    /// <summary>Whether a sweep follows it, or has: one that is skipped or fails is not swept.</summary>
    public bool IsSwept { get; set; }

    /// <summary>Whether its sweep had a finding.</summary>
    public bool HasLeaked { get; set; }

    /// <summary>Whether another test has run at any moment since this one started.</summary>
    public bool Overlapped => overlapped;

    /// <summary>When this is so at the end of the test, nothing waits for that check's verdict.</summary>
    public bool HasUnfinishedCheck => Volatile.Read(ref asyncChecks) > 0;

    public static List<RunningTest> All()
    {
        lock (Running)
            return [.. Running];
    }

    /// <summary>Counts a check as unfinished until the result is disposed.</summary>
    public IDisposable BeginAsyncCheck()
    {
        Interlocked.Increment(ref asyncChecks);
        return new AsyncCheck(this);
    }

    public void Start()
    {
        lock (Running)
        {
            Running.Add(this);
            if (Running.Count > 1)
                Running.ForEach(test => test.overlapped = true);
        }

        Current = this;
    }

    public void Stop()
    {
        ended = true;
        Ui.Release();
        lock (Running)
            Running.Remove(this);
    }

    private static RunningTest? Solitary()
    {
        lock (Running)
            return Running is [{ RunsAlone: true } only] ? only : null;
    }

    private sealed class AsyncCheck(RunningTest test) : IDisposable
    {
        public void Dispose() => Interlocked.Decrement(ref test.asyncChecks);
    }
}
