namespace LeakCheck;

/// <summary>
/// How a check waits for work in flight, and which leaks it tolerates. What is left unset comes from
/// <see cref="Default"/>. Immutable.
/// </summary>
public sealed record LeakOptions
{
    private static volatile LeakOptions suite = new();

    private readonly TimeSpan? timeout;
    private readonly int? maxRoundTrips;

    /// <summary>
    /// The options of every assertion and attribute in the process. Set it once, before any test runs, as in a
    /// <c>[ModuleInitializer]</c>. An assertion's own options replace only what they set, and their known leaks are
    /// added to these.
    /// </summary>
    /// <exception cref="ArgumentNullException">The value is null.</exception>
    public static LeakOptions Default
    {
        get => suite;
        set => suite = value ?? throw new ArgumentNullException(
            nameof(value), "The suite's options cannot be null. To go back to LeakCheck's own, use new LeakOptions().");
    }

    /// <summary>
    /// How long work in flight may take to let go; one second by default. A check passes as soon as it can, and makes
    /// at least three attempts however short this is. The environment variable <c>LEAKCHECK_TIMEOUT</c> raises any
    /// timeout but zero to that many seconds.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is negative or infinite.</exception>
    public TimeSpan Timeout
    {
        get => timeout ?? TimeSpan.FromSeconds(1);
        init => timeout = value >= TimeSpan.Zero
            ? value
            : throw new ArgumentOutOfRangeException(
                nameof(Timeout), value, "A check must end, so its timeout is zero or more.");
    }

    /// <summary>
    /// Runs before each attempt, on the thread or context of the assertion. Without one, LeakCheck lets WPF, Windows
    /// Forms and Avalonia finish their queued work. A pump replaces that, so <c>() => { }</c> turns it off.
    /// </summary>
    public Action? Pump { get; init; }

    /// <summary>
    /// How many round trips <c>NoGrowth</c> and <c>NoGrowthAsync</c> may make; 4,096 by default. A cache that is full
    /// within half as many is not taken for a leak.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is less than 64.</exception>
    public int MaxRoundTrips
    {
        get => maxRoundTrips ?? 4096;
        init => maxRoundTrips = value >= 64
            ? value
            : throw new ArgumentOutOfRangeException(
                nameof(MaxRoundTrips), value, "It takes at least 64 round trips to tell growth from warming up.");
    }

    /// <summary>
    /// References whose leaks are reported without failing the check, in addition to any <c>[KnownLeak]</c>.
    /// </summary>
    public IReadOnlyList<KnownLeak> KnownLeaks
    {
        get;
        init => field = value is null || value.Any(known => known is null)
            ? throw new ArgumentNullException(
                nameof(KnownLeaks), "KnownLeaks cannot be or contain null. Leave it unset to tolerate nothing.")
            : [.. value];
    } = [];

    /// <summary>These options, with what they leave unset taken from <paramref name="defaults"/>.</summary>
    internal LeakOptions Over(LeakOptions defaults) => new()
    {
        Timeout = timeout ?? defaults.Timeout,
        Pump = Pump ?? defaults.Pump,
        MaxRoundTrips = maxRoundTrips ?? defaults.MaxRoundTrips,
        KnownLeaks = [.. KnownLeaks.Union(defaults.KnownLeaks)],
    };
}
