using LeakCheck.Model;

namespace LeakCheck.Counting;

/// <summary>Judges each place by comparing rounds of trips with the idle intervals between them.</summary>
/// <param name="first">The heap after warming up.</param>
internal sealed class Trial(HeapCount first)
{
    public List<Round> Rounds { get; } = [];

    /// <summary>The places that a round has changed, and whose change may be the trips' doing.</summary>
    public IEnumerable<Tally> Suspects(Round round) => round.Busy.End.Places
        .Where(place => round.Moved(place, first))
        .Where(place => !IsOutOfReach(place, round));

    /// <summary>Whether a round changed nothing, and nobody is taking out as much as it may have put in.</summary>
    public bool Clears(Round round) =>
        !Suspects(round).Any() && !round.Idle.Exists(idle => Drains(idle.Interval, round));

    /// <param name="allTrips">The number of trips since the check began.</param>
    public ILookup<Trend, Tally> Judge(int allTrips) =>
        Rounds.SelectMany(Suspects).DistinctBy(place => place.Key).ToLookup(place => TrendOf(place, allTrips));

    /// <summary>What some places have gained, and over how many trips.</summary>
    /// <param name="places">The places.</param>
    /// <param name="tripsSinceFirst">The number of trips since warming up.</param>
    public (Tally[] Gains, int Trips) Gains(IReadOnlyList<Tally> places, int tripsSinceFirst)
    {
        var whole = new Interval(first, Rounds[^1].Busy.End);
        return places.All(place => IsUndisturbed(place, whole))
            ? ([.. places.Select(whole.Change)], tripsSinceFirst)
            : ([.. places.Select(GainInRounds)], Rounds.Sum(round => round.Trips));
    }

    private static bool Drains(Interval idle, Round round) => idle.End.Places
        .Where(place => place.Reach != Reach.Elsewhere)
        .Select(idle.Change)
        .Any(change => Math.Min(change.Objects, change.Filled) <= -Series.Trickle(round.Trips));

    private static bool IsOutOfReach(Tally place, Round round)
    {
        var series = new Series(place, [round], tally => tally.Bytes + tally.Filled);
        return place.Reach == Reach.Elsewhere && series.IsNoisy && !series.OutgrowsNoise();
    }

    private bool IsUndisturbed(Tally place, Interval whole) =>
        whole.Change(place).Objects >= GainInRounds(place).Objects
        && !new Series(place, Rounds, tally => tally.Objects + tally.Filled).IsNoisy;

    private Tally GainInRounds(Tally place) =>
        Rounds.Select(round => round.Busy.Change(place)).Aggregate((sum, gain) => sum.Plus(gain));

    private Trend TrendOf(Tally place, int allTrips)
    {
        Series[] counts = [new(place, Rounds, tally => tally.Objects), new(place, Rounds, tally => tally.Filled)];
        var rising = Array.FindAll(counts, count => count.Rises(round => round.FewestItems));
        if (Array.Exists(rising, count => count.OutgrowsNoise() && !count.IsSlowing))
            return Trend.Growing;
        if (Array.Exists(rising, count => count.OutgrowsNoise()))
            return Trend.Slowing;

        var sizes = RisingSizes(place);
        if (sizes.Exists(size => size.OutgrowsNoise()))
            return Trend.Growing;
        if (place.Reach == Reach.Elsewhere)
            return Array.Exists(counts, count => count.IsNoisy) ? Trend.OutOfReach : Trend.Bounded;

        var onlySizeGrows = sizes.Count > 0 && Array.TrueForAll(counts, count => count.IsFlat);
        if (onlySizeGrows || Array.Exists(counts, count => count.IsNoisy && !count.IsCalm))
            return Trend.Disturbed;
        if (Array.Exists(counts, count => count.IsMasked(allTrips)))
            return Trend.Masked;
        return Array.Exists(counts, count => count.IsNoisy) ? Trend.Calm : QuietTrendOf(place, counts);
    }

    /// <summary>Two rounds are evidence enough only where no static lets every other test in.</summary>
    private static Trend QuietTrendOf(Tally place, Series[] counts) => counts.Max(count => count.LateRounds) switch
    {
        0 => Trend.Bounded,
        > 1 when place.Reach == Reach.Trip => Trend.Growing,
        _ => Trend.Late,
    };

    private List<Series> RisingSizes(Tally place)
    {
        List<Series> sizes = [new(place, Rounds, tally => tally.Bytes)];
        if (!Round.IsFixedBuffer(first.At(place), Rounds[^1].Busy.End.At(place)))
            sizes.Add(new Series(place, Rounds, tally => tally.Written));
        return sizes.FindAll(size => size.Rises(round => round.FewestBytes) && size.IsEven);
    }
}
