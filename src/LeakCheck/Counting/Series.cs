using LeakCheck.Model;

namespace LeakCheck.Counting;

/// <summary>One measure of one place, such as its number of objects, through the rounds of a trial.</summary>
internal sealed class Series(Tally place, IReadOnlyList<Round> rounds, Func<Tally, long> measure)
{
    /// <summary>Growth is put down to the trips if it is more than this many times any change without them.</summary>
    private const int Margin = 4;

    /// <summary>In a place that others change, fewer than one object or item in this many trips passes.</summary>
    private const int TrickleTrips = 32;

    /// <summary>The gain for each trip from which growth is brisk: too fast for a cache's rare misses.</summary>
    private const double Brisk = 0.5;

    private readonly Point[] points = [.. rounds.Select(round => Point.Of(round, place, measure))];

    /// <summary>Whether the place changed while no trip ran.</summary>
    public bool IsNoisy => Noise > 0;

    public bool IsFlat => Array.TrueForAll(points, point => point.Gain == 0);

    /// <summary><em>Uneven sizes</em> pass: by chance they may rise in every round, but hardly at one pace.</summary>
    public bool IsEven => points.Max(point => point.Pace) <= 3 * points.Min(point => point.Pace);

    public bool IsSlowing => points is [var first, var second, var third, var fourth]
        && fourth.Pace < Math.Min(Brisk, 0.8 * Math.Min(first.Pace, second.Pace))
        && 2 * (third.Pace + fourth.Pace) <= first.Pace + second.Pace;

    /// <summary>Whether one round and the time after it changed next to nothing, or next to nothing is there.</summary>
    public bool IsCalm => Level < Math.Max(points.Length, Trickle(points.Sum(point => point.Round.Trips)))
        || Array.Exists(points, point => Math.Max(Math.Abs(point.Gain), point.Noise) < CalmBelow(point.Round));

    /// <summary>How many of the last rounds saw brisk growth, if the place stood still before it began.</summary>
    public int LateRounds => points[0].Gain == 0 && points[^1].Pace >= Brisk
        ? points.SkipWhile(point => point.Gain == 0).Count(point => point.Gain > 0)
        : 0;

    private double Noise => points.Max(point => point.Noise);

    private long Level => measure(rounds[^1].Busy.End.At(place));

    public static long Trickle(int trips) => Math.Max(1, trips / TrickleTrips);

    public bool Rises(Func<Round, long> least) => Array.TrueForAll(points, point => point.Gain >= least(point.Round));

    public bool OutgrowsNoise() => Array.TrueForAll(points, point => point.Gain > Margin * Noise);

    /// <summary>
    /// Whether a round lost objects although all that the other rounds' pace adds up to is still there. A place that
    /// the trips themselves empty never holds that much.
    /// </summary>
    public bool IsMasked(int allTrips) => Array.Exists(points, point => point.Gain < 0)
        && Array.Exists(points, point => IsRegular(point.Pace) && Level >= 0.75 * point.Pace * allTrips);

    /// <summary>In a short round a trickle is no object at all, yet the runtime's timers always come and go.</summary>
    private long CalmBelow(Round round) => Math.Max(Trickle(round.Trips), Rises(_ => 1) ? 1 : 3);

    private bool IsRegular(double pace)
    {
        var alike = points.Count(point => point.Pace >= pace && point.Pace <= 1.25 * pace);
        return pace * TrickleTrips >= 1 && alike >= (pace >= Brisk ? 2 : 3);
    }

    private readonly record struct Point(Round Round, long Gain, double Noise)
    {
        public double Pace => (double)Gain / Round.Trips;

        public static Point Of(Round round, Tally place, Func<Tally, long> measure)
        {
            var changes = round.Idle.Select(idle => Math.Abs(measure(idle.Interval.Change(place))) * idle.Scale);
            return new Point(round, measure(round.Busy.Change(place)), changes.DefaultIfEmpty().Max());
        }
    }
}
