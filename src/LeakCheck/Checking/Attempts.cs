using System.Diagnostics;

namespace LeakCheck.Checking;

/// <summary>Paces the attempts of a check: until the timeout, and a minimum number however slow the machine.</summary>
internal sealed class Attempts(TimeSpan timeout)
{
    private const int Minimum = 3;
    private const int LongestPauseMilliseconds = 50;

    private readonly long start = Stopwatch.GetTimestamp();
    private int made;

    /// <summary>Whether the current attempt decides the check.</summary>
    public bool IsLast { get; private set; }

    public bool MadeMinimum => made >= Minimum;

    /// <summary>How long after the first attempt the current one began.</summary>
    public TimeSpan Waited { get; private set; }

    /// <summary>The pause before the next attempt: short at first, since most work in flight ends at once.</summary>
    public TimeSpan Pause => TimeSpan.FromMilliseconds(Math.Min(LongestPauseMilliseconds, 1 << Math.Min(made - 1, 8)));

    public void Begin()
    {
        Waited = made++ == 0 ? TimeSpan.Zero : Stopwatch.GetElapsedTime(start);
        IsLast = MadeMinimum && Waited >= timeout;
    }
}
