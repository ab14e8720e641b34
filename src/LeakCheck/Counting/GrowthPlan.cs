using System.Diagnostics;

namespace LeakCheck.Counting;

/// <summary>What a growth check does next: some trips or, with none, a pause and then a look at the heap.</summary>
internal readonly record struct Move(int Trips, TimeSpan Pause = default)
{
    public static Move Look => default;

    public static Move LookAfter(TimeSpan pause) => new(0, pause);
}

/// <summary>
/// The course of a growth check, as moves that a blocking or an asynchronous caller carries out. Trips are cheap and
/// looks are dear, so a long run-up fills caches and lets late growth begin, and one round then shows whether anything
/// still changes. Only if so does a trial follow.
/// </summary>
internal sealed class GrowthPlan(LeakOptions options, TripMeter meter)
{
    public const int WarmUpTrips = 8;
    public const int RoundsOfTrial = 4;

    private const int Batch = 8;
    private const int ShortestRunUp = 64;

    /// <summary>Each round of a trial this long has at least twenty trips.</summary>
    private const int ShortestSlowTrial = 104;

    /// <summary>
    /// Where the rounds of a trial end, in parts of the last. With equal rounds, a buffer that is flushed every
    /// hundred trips would be a little fuller at each look. These lengths fall in step with no such period.
    /// </summary>
    private static readonly int[] RoundEnds = [450, 1004, 1640, 2048];

    private static readonly TimeSpan QuickRunUp = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan LongestIdle = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(50);

    /// <summary>How much longer than the timeout a backlog may take in all, as long as it keeps shrinking.</summary>
    private TimeSpan overtime = 10 * Shorter(options.Timeout, TimeSpan.FromSeconds(1));

    /// <summary>How long to wait for a round's work: the timeout, until the work has shown what it takes.</summary>
    private TimeSpan patience = options.Timeout;

    private HeapCount first = new([]);

    /// <summary>The caller sets it at each look.</summary>
    public HeapCount Latest { get; set; } = new([]);

    /// <summary>The evidence to judge when the moves have ended, or null if a round changed nothing.</summary>
    public Trial? Trial { get; private set; }

    private int Half => options.MaxRoundTrips / 2;

    public IEnumerable<Move> Moves()
    {
        yield return new Move(WarmUpTrips);
        yield return Move.Look;
        first = Latest;
        meter.NoteMemory();

        var trial = new Trial(first);
        Round round;
        do
        {
            var least = meter.Made;
            while (meter.Made < Goal(least) - ProbeTrips(Goal(least)) && !IsExhausted())
                yield return new Move(Math.Min(Batch, Goal(least) - ProbeTrips(Goal(least)) - meter.Made));
            yield return Move.Look;

            round = new Round(meter.Made - WarmUpTrips, new Interval(first, Latest));
            if (IsExhausted())
                break;

            var hasChanged = trial.Suspects(round).Any();
            var (start, trips) = (Latest, Goal(least) - meter.Made);
            foreach (var move in Trips(trips).Append(Move.Look))
                yield return move;

            round = new Round(trips, new Interval(start, Latest));
            foreach (var move in hasChanged ? Glance(round) : [])
                yield return move;
            if (trial.Clears(round))
                yield break;
        }
        while (meter.Made < Half);

        foreach (var move in AwaitWork(round).Concat(Hold(trial)))
            yield return move;
    }

    private static int ProbeTrips(int goal) => Math.Max(goal / 4, Math.Min(goal, ShortestRunUp) / 2);

    private static IEnumerable<Move> Trips(int trips)
    {
        for (var left = trips; left > 0; left -= Batch)
            yield return new Move(Math.Min(Batch, left));
    }

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    /// <summary>Half of all the trips, halved again while they are slow, but more than have been made.</summary>
    private int Goal(int made)
    {
        var goal = Half;
        while (goal / 2 > Math.Max(made, ShortestRunUp - 1) && meter.Pace * goal > QuickRunUp)
            goal /= 2;
        return goal;
    }

    private bool IsExhausted() => meter.Made >= ShortestRunUp / 2 && (meter.IsOutOfTime || meter.IsOutOfMemory());

    private IEnumerable<Move> Hold(Trial trial)
    {
        var wanted = meter.IsOutOfMemory() ? meter.Made : Math.Max(meter.Made + 1, ShortestSlowTrial);
        var (before, length) = (meter.Made, Math.Min(wanted, options.MaxRoundTrips - meter.Made));
        foreach (var end in RoundEnds)
        {
            var trips = before + (int)((long)length * end / RoundEnds[^1]) - meter.Made;
            var (start, clock) = (Latest, Stopwatch.StartNew());
            foreach (var move in Trips(trips).Append(Move.Look))
                yield return move;
            foreach (var move in AwaitWork(new Round(trips, new Interval(start, Latest))))
                yield return move;

            var round = new Round(trips, new Interval(start, Latest));
            var roundTime = clock.Elapsed;
            foreach (var move in Glance(round))
                yield return move;
            if (trial.Clears(round))
                yield break;

            foreach (var move in Idle(round, roundTime))
                yield return move;
            if (trial.Clears(round))
                yield break;
            trial.Rounds.Add(round);
        }

        Trial = trial;
    }

    /// <summary>Looks again until a round has left nothing, or what it has left has had its time to end.</summary>
    private IEnumerable<Move> AwaitWork(Round round)
    {
        var backlog = new Backlog(first, round, meter.Made);
        var (clock, lag) = (Stopwatch.StartNew(), TimeSpan.Zero);
        while (backlog.Remains(Latest, clock.Elapsed))
        {
            var isLate = clock.Elapsed >= patience;
            yield return Move.LookAfter(Shorter(clock.Elapsed, LongestPause));

            var hasFallen = backlog.Note(Latest);
            if (hasFallen)
                lag = clock.Elapsed;
            if (!isLate || (hasFallen && clock.Elapsed - options.Timeout < overtime))
                continue;

            overtime -= lag - Shorter(lag, options.Timeout);
            patience = Shorter(2 * lag, options.Timeout);
            yield break;
        }
    }

    /// <summary>Watches without trips for a random moment, so that nothing periodic keeps in step.</summary>
    private IEnumerable<Move> Glance(Round round)
    {
        var start = Latest;
        yield return Move.LookAfter(Random.Shared.NextDouble() * LongestPause / 2);
        round.Idle.Add((new Interval(start, Latest), 1));
    }

    /// <summary>Watches without trips for as long as the round took.</summary>
    private IEnumerable<Move> Idle(Round round, TimeSpan roundTime)
    {
        var (start, pause) = (Latest, Shorter(roundTime, LongestIdle));
        yield return Move.LookAfter(pause);
        round.Idle.Add((new Interval(start, Latest), roundTime / pause));
    }
}
