namespace LeakCheck;

/// <summary>How a check waits for work in flight, and which leaks it tolerates. Immutable.</summary>
public sealed record LeakOptions
{
    internal static LeakOptions Default { get; } = new();

    /// <summary>
    /// How long work in flight may take to let go; one second by default. A check passes as soon as it can, and makes
    /// at least three attempts however short this is.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is negative or infinite.</exception>
    public TimeSpan Timeout
    {
        get;
        init => field = value >= TimeSpan.Zero
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Timeout), value, "A check must end, so its timeout is zero or more.");
    } = TimeSpan.FromSeconds(1);

    /// <summary>Runs before each attempt, on the thread or context of the check. UI tests drain their dispatcher here.</summary>
    public Action? Pump { get; init; }

    /// <summary>
    /// How many round trips <see cref="LeakAssert.NoGrowth"/> may make; 4,096 by default. A cache that is full within
    /// half as many is not taken for a leak.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is less than 64.</exception>
    public int MaxRoundTrips
    {
        get;
        init => field = value >= 64
            ? value
            : throw new ArgumentOutOfRangeException(nameof(MaxRoundTrips), value, "It takes at least 64 round trips to tell growth from warming up.");
    } = 4096;

    /// <summary>References whose leaks are reported without failing the check, in addition to any <c>[KnownLeak]</c>.</summary>
    public IReadOnlyList<KnownLeak> KnownLeaks
    {
        get;
        init => field = value is null || value.Any(known => known is null)
            ? throw new ArgumentNullException(nameof(KnownLeaks), "KnownLeaks cannot be or contain null. Leave it unset to tolerate nothing.")
            : [.. value];
    } = [];
}
