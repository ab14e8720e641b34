using System.Runtime.InteropServices;

namespace LeakCheck.Tool.Nights;

/// <summary>How far each test got, which decides whether the absence of a leak means anything.</summary>
internal sealed class TestLedger
{
    public const string Nameless = "(unknown test)";

    private readonly Dictionary<string, Tally> tallies = [];

    public int Total => tallies.Count;

    /// <summary>The tests of several lists, each with the latest check that any of them names.</summary>
    public static Dictionary<string, int> Union(IEnumerable<IReadOnlyDictionary<string, int>?> lists)
    {
        var tests = new Dictionary<string, int>();
        foreach (var (test, ordinal) in lists.SelectMany(list => list?.AsEnumerable() ?? []))
            tests[test] = Math.Max(ordinal, tests.GetValueOrDefault(test));
        return tests;
    }

    /// <summary>Notes a check, and returns which of its test's checks it is in that run, from 1.</summary>
    public int Count(CheckRecord record, int run)
    {
        ref var tally = ref CollectionsMarshal.GetValueRefOrAddDefault(tallies, record.Test ?? Nameless, out _);
        tally.InRun = tally.Run == run ? tally.InRun + 1 : 1;
        tally.Run = run;
        tally.Most = Math.Max(tally.Most, tally.InRun);
        tally.MayHideLeaks |= record.Test is null || record.Outcome is CheckOutcome.Error or CheckOutcome.Failed
            || record.Leaks.Any(leak => leak.HasMoreHolders || leak.Traces.Any(SeenLeak.IsUntraced));
        return tally.InRun;
    }

    /// <summary>
    /// Whether a leak that once showed at the test's check number <paramref name="ordinal"/> would have shown again. A
    /// test that failed earlier never reached that check.
    /// </summary>
    public bool Reached(string test, int ordinal) =>
        tallies.TryGetValue(test, out var tally) && !tally.MayHideLeaks && tally.Most >= ordinal;

    /// <summary>
    /// Whether an absent leak is fixed. One that names no test never is, as nothing shows that it was looked for.
    /// </summary>
    public bool Clears(IReadOnlyDictionary<string, int> shownBy) =>
        shownBy.Count > 0 && shownBy.All(test => Reached(test.Key, test.Value));

    /// <summary>
    /// The tests that show a leak as far as anyone knows: tonight's, and the earlier ones that did not get to look.
    /// </summary>
    public Dictionary<string, int> StillShowing(IReadOnlyDictionary<string, int>? earlier, SeenLeak? tonight)
    {
        var tests = new Dictionary<string, int>(tonight?.Sightings.Count ?? 0);
        foreach (var (test, ordinal) in earlier?.Where(test => !Reached(test.Key, test.Value)) ?? [])
            tests[test] = ordinal;
        foreach (var sighting in tonight?.Sightings ?? [])
            tests[sighting.Test] = Math.Max(sighting.Ordinal, tests.GetValueOrDefault(sighting.Test));
        return tests;
    }

    private struct Tally
    {
        public int Run;
        public int InRun;
        public int Most;
        public bool MayHideLeaks;
    }
}
