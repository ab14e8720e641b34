namespace LeakCheck.Tracking;

/// <summary>What a test framework hook knows about the test that is running.</summary>
internal sealed class RunningTest(string name)
{
    private static readonly AsyncLocal<RunningTest?> Ambient = new();

    /// <summary>Null outside a test, and in every test when no hook is installed.</summary>
    public static RunningTest? Current
    {
        get => Ambient.Value;
        set => Ambient.Value = value;
    }

    public string Name => name;

    /// <summary>Weak, because execution contexts that outlive the test hold this object.</summary>
    public WeakReference? Fixture { get; init; }

    public IReadOnlyList<KnownLeak> KnownLeaks { get; init; } = [];

    /// <summary>Writes to the test's output.</summary>
    public Action<string>? Report { get; init; }
}
