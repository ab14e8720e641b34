using LeakCheck.Model;

namespace LeakCheck.Counting;

/// <summary>Watches what a round has left on the heap, to see its <em>work in flight</em> end.</summary>
internal sealed class Backlog
{
    private const int ManyTimesFew = 8;

    private static readonly TimeSpan LongestWaitForFew = TimeSpan.FromSeconds(2);

    /// <summary>Less could not grow in every round of a trial, and is often just the pool's new threads.</summary>
    private readonly long fewestWorthWaitingFor;
    private readonly HeapCount first;
    private readonly Round round;

    /// <summary>The least that each place which has grown since warming up has held since the round.</summary>
    private readonly Tally[] lows;

    public Backlog(HeapCount first, Round round, int allTrips)
    {
        (this.first, this.round) = (first, round);
        fewestWorthWaitingFor = Math.Max(GrowthPlan.RoundsOfTrial, allTrips / 2 / Round.SparsestTrips);
        lows = [.. round.Busy.End.Places.Where(place => Excess(place) >= fewestWorthWaitingFor)];
    }

    /// <summary>Whether something that the round changed is still larger than it was after warming up.</summary>
    /// <param name="now">The latest look.</param>
    /// <param name="waited">The time since the round. A few objects must not use up a long timeout.</param>
    public bool Remains(HeapCount now, TimeSpan waited)
    {
        var fewest = fewestWorthWaitingFor * (waited < LongestWaitForFew ? 1 : ManyTimesFew);
        return now.Places.Any(place => place.Reach != Reach.Elsewhere && Excess(place) >= fewest && HasMoved(place));
    }

    /// <summary>Notes a look, and returns whether any place has come to a new low.</summary>
    public bool Note(HeapCount now)
    {
        var hasFallen = false;
        for (var i = 0; i < lows.Length; i++)
        {
            var tally = now.At(lows[i]);
            if (tally.Reach == Reach.Elsewhere || Items(tally) >= Items(lows[i]))
                continue;

            lows[i] = tally;
            hasFallen = true;
        }

        return hasFallen;
    }

    private static long Items(Tally tally) => tally.Objects + tally.Filled;

    private bool HasMoved(Tally place) =>
        Math.Abs(Items(place) - Items(round.Busy.Start.At(place))) >= round.FewestItems;

    /// <summary>Either earlier look may itself have counted work in flight, so the lower one is the baseline.</summary>
    private long Excess(Tally place) =>
        Items(place) - Math.Min(Items(first.At(place)), Items(round.Busy.Start.At(place)));
}
