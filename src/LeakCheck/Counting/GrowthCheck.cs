using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Model;

namespace LeakCheck.Counting;

/// <summary>
/// Repeats a round trip in rounds, each as long as all before it, and keeps the places of the heap that grow in every
/// one. Whatever has a limit stops growing and drops out, and the check passes as soon as nothing is left.
/// </summary>
[StackTraceHidden]
internal sealed class GrowthCheck(CheckSite site, Action roundTrip, LeakOptions options)
{
    public const int WarmUpTrips = 8;

    /// <summary>A slow or greedy round trip is judged after fewer trips, but never after fewer rounds than this.</summary>
    private const int FewestRounds = 3;
    private const long MostBytes = 256 << 20;

    /// <summary>The inspector counts each object in its place, and again in the route by which that is reached.</summary>
    private const int TalliesPerObject = 2;

    private static readonly TimeSpan LongestTrips = TimeSpan.FromSeconds(30);

    private readonly CheckRun run = new(site);
    private readonly Stopwatch tripTime = new();

    public void Run()
    {
        var known = KnownReferences.Resolve(options, run.Test);
        Repeat(WarmUpTrips);
        var first = Measure([]).ToDictionary(tally => tally.Key);
        var (earlier, before, growing) = (first, first, Array.Empty<Tally>());
        for (int round = 1, trips = WarmUpTrips; ; round++, trips *= 2)
        {
            Repeat(trips);
            growing = StillGrowing(Measure(growing), before, trips);
            var isLast = trips * 4L > options.MaxRoundTrips
                || (round >= FewestRounds && (tripTime.Elapsed > LongestTrips || Since(first, growing).Sum(tally => tally.Bytes) / TalliesPerObject > MostBytes));

            // What the latest trips started gets its time to end.
            for (var attempts = new Attempts(options.Timeout); isLast && growing.Length > 0 && !attempts.IsLast;)
            {
                attempts.Begin();
                Thread.Sleep(attempts.Pause);
                growing = StillGrowing(Measure(growing), before, trips);
            }

            if (growing.Length == 0 || isLast)
            {
                growing = Array.FindAll(growing, tally => !IsOnlyWrittenTo(tally.Minus(earlier.GetValueOrDefault(tally.Key))));
                var growth = new Query(Question.Growth, []) { Places = Since(first, growing), Trips = (trips * 2) - WarmUpTrips, Known = known };
                run.Conclude(growing.Length == 0 ? [] : run.Ask(growth).Leaks);
                GC.KeepAlive(roundTrip);
                return;
            }

            (earlier, before) = (before, growing.ToDictionary(tally => tally.Key));
        }
    }

    /// <summary>Half a step for each trip is enough, since one leak may be spread over two places.</summary>
    private static Tally[] StillGrowing(Tally[] now, Dictionary<ulong, Tally> before, int trips) => Array.FindAll(
        now, tally => tally.Minus(before.GetValueOrDefault(tally.Key)) is var step && Math.Max(Math.Max(step.Objects, step.Filled), Math.Max(step.Bytes, step.Written)) * 2 >= trips);

    /// <summary>An array that is enlarged by doubling is enlarged within any two rounds. One that was not is a fixed buffer.</summary>
    private static bool IsOnlyWrittenTo(Tally overTwoRounds) => overTwoRounds is { Objects: <= 0, Filled: <= 0, Bytes: <= 0 };

    private static Tally[] Since(Dictionary<ulong, Tally> first, Tally[] now) => Array.ConvertAll(now, tally => tally.Minus(first.GetValueOrDefault(tally.Key)));

    private void Repeat(int trips)
    {
        tripTime.Start();
        for (var trip = 0; trip < trips; trip++)
            roundTrip();
        tripTime.Stop();
    }

    private Tally[] Measure(Tally[] places)
    {
        options.Pump?.Invoke();
        Collector.Settle();
        return run.Ask(new Query(Question.Places, []) { Places = places }).Rest.ReadStructs<Tally>();
    }
}
