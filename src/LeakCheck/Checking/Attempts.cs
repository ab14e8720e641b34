using System.Diagnostics;
using LeakCheck.Model;

namespace LeakCheck.Checking;

/// <summary>Paces the attempts of a check: until the timeout, and a minimum number however slow the machine.</summary>
internal sealed class Attempts(TimeSpan timeout)
{
    private const int Minimum = 3;
    private const int LongestPauseMilliseconds = 50;

    /// <summary>An attempt pauses the test too, so on a slow machine a few would use up all its time.</summary>
    private const int StragglerAttempts = 20;

    /// <summary>How long the test has to reach its <c>await</c>, however short the timeout.</summary>
    private static readonly TimeSpan StragglerPatience = TimeSpan.FromSeconds(2);

    private readonly long start = Stopwatch.GetTimestamp();
    private int made;

    /// <summary>Whether the current attempt decides the check.</summary>
    public bool IsLast { get; private set; }

    public bool IsFirst => made == 1;

    public bool MadeMinimum => made >= Minimum;

    /// <summary>How long after the first attempt the current one began.</summary>
    public TimeSpan Waited { get; private set; }

    /// <summary>The pause before the next attempt: short at first, since most work in flight ends at once.</summary>
    public TimeSpan Pause => TimeSpan.FromMilliseconds(Math.Min(LongestPauseMilliseconds, 1 << Math.Min(made - 1, 8)));

    public void Begin()
    {
        Waited = made == 0 ? TimeSpan.Zero : Stopwatch.GetElapsedTime(start);
        made++;
        IsLast = MadeMinimum && Waited >= timeout;
    }

    /// <summary>A leak that is known need not wait out the timeout, and only its trace shows that it is.</summary>
    public bool WantsTraces(IReadOnlyList<KnownReference> known) => IsLast || (known.Count > 0 && MadeMinimum);

    /// <summary>What an answer means, to a question that asked for traces if they were wanted.</summary>
    public Outcome Weigh(Answer answer, IReadOnlyList<KnownReference> known)
    {
        if (answer.Survivors == 0)
            return Outcome.Released;

        var isTooEarly = answer.HasStragglers && (Waited < StragglerPatience || made < StragglerAttempts);
        return WantsTraces(known) && !isTooEarly ? Weigh(answer.Leaks) : Outcome.TryAgain;
    }

    /// <summary>What the traces of the current attempt mean: an unknown holder has until the last to let go.</summary>
    public Outcome Weigh(IReadOnlyList<Leak> leaks) =>
        IsLast || leaks.All(leak => leak.IsKnown) ? Outcome.Held(leaks) : Outcome.TryAgain;
}
