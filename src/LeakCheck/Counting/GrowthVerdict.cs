using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Counting;

/// <summary>Ends a growth check. The trial decides; traces only describe, and say which leaks are known.</summary>
[StackTraceHidden]
internal sealed class GrowthVerdict(CheckRun run, IReadOnlyList<KnownReference> known, Delegate roundTrip)
{
    private const int MostDoubtsShown = 3;

    private const string RunAlone =
        "Keep this test from running in parallel, or give it objects of its own to work on.";

    private static readonly (Trend Trend, string Reason)[] Doubts =
    [
        (Trend.Disturbed, "what is shown below also changes while no trip runs, so another test or background work "
            + $"is using it. {RunAlone} If it is the trips' own work that ends late, raise LeakOptions.Timeout."),
        (Trend.Masked, "what is shown below grows with the trips, but in between it lost objects that may have been "
            + $"another test's. {RunAlone}"),
        (Trend.Late, "what is shown below began to grow only in the last trips, too late to see whether it stops. "
            + "Raise LeakOptions.MaxRoundTrips."),
    ];

    /// <summary>The leaks of places that have grown. It is never empty, whatever becomes of the explanation.</summary>
    public static IReadOnlyList<Leak> Explain(HeapQuery growth, Func<HeapQuery, Answer> ask)
    {
        try
        {
            var leaks = ask(growth).Leaks;
            return leaks.Count > 0 ? leaks : [UntracedGrowth.Of(growth.Trips)];
        }
        catch (InspectionException exception)
        {
            return [UntracedGrowth.Of(growth.Trips, reason: exception.Message.TrimEnd('.'))];
        }
    }

    /// <param name="trial">The evidence, or null if a round changed nothing.</param>
    /// <param name="allTrips">The number of trips that the check has made.</param>
    public void Conclude(Trial? trial, int allTrips)
    {
        if (trial is null)
        {
            run.Conclude([]);
            return;
        }

        var trends = trial.Judge(allTrips);
        var leaks = Describe(trial, [.. trends[Trend.Growing]], allTrips);
        foreach (var (trend, reason) in leaks.All(leak => leak.IsKnown) ? Doubts : [])
        {
            var doubts = Describe(trial, [.. trends[trend]], allTrips).Where(leak => !leak.IsKnown).ToList();
            if (doubts.Count > 0)
                throw run.CannotTell($"LeakCheck cannot tell whether the round trip leaks: {reason}{Show(doubts)}");
        }

        run.Conclude(leaks);
    }

    private static string Show(List<Leak> doubts) => string.Concat(doubts.Take(MostDoubtsShown)
        .Select(leak => leak.Traces[0])
        .Select(trace => trace.Steps.Count > 0 ? $"\n\n{trace}" : "\n\n  (objects that are gone by now)"));

    private IReadOnlyList<Leak> Describe(Trial trial, List<Tally> places, int allTrips)
    {
        if (places.Count == 0)
            return [];

        using var source = Subject.Unchecked(roundTrip);
        var (gains, trips) = trial.Gains(places, allTrips - GrowthPlan.WarmUpTrips);
        var growth = new HeapQuery(Question.Growth, [])
        {
            Source = source.Handle.Handle,
            Places = gains,
            Trips = trips,
            Known = known,
        };
        return Explain(growth, query => Inspector.Ask(query, run.Test));
    }
}
