using LeakCheck.Tool.Baselines;
using LeakCheck.Tool.History;
using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Reporting;

/// <summary>
/// Decides which leaks are new, known and fixed. The baseline excuses a leak; having been seen before does not.
/// </summary>
internal static class Comparison
{
    /// <summary>
    /// A leak whose test was deleted can never be shown fixed. Outside the baseline, it is dropped after this long.
    /// </summary>
    private const int DaysRemembered = 30;

    /// <param name="night">What was seen.</param>
    /// <param name="baseline">What is accepted.</param>
    /// <param name="past">Null when no history is kept.</param>
    public static Report Of(Night night, Baseline baseline, Past? past)
    {
        var accepted = Succession.CarryOver(baseline, night).ToDictionary(entry => entry.Signature);
        var open = new Dictionary<string, OpenLeak>();
        foreach (var leak in CarryOver(past?.Open ?? [], night))
        {
            var isRecent = night.Date.DayNumber - leak.LastSeen.DayNumber <= DaysRemembered;
            if (isRecent || accepted.ContainsKey(leak.Signature) || night.Findings.ContainsKey(leak.Signature))
                open[leak.Signature] = leak;
        }

        var leaks = night.Findings.Keys.Union(accepted.Keys).Union(open.Keys)
            .Where(signature => !night.IsSuperseded(signature))
            .Select(JudgeOne)
            .OrderBy(leak => leak.Standing)
            .ThenByDescending(leak => leak.Finding?.TestsAffected)
            .ThenByDescending(leak => leak.Finding?.KeptBytes)
            .ThenBy(leak => leak.Signature, StringComparer.Ordinal);
        return new Report(night, [.. leaks], past?.Nights);

        ReportedLeak JudgeOne(string signature) => Judge(
            signature,
            night,
            accepted.GetValueOrDefault(signature),
            open.GetValueOrDefault(signature),
            past is not null);
    }

    /// <summary>The open leaks under the night's signatures.</summary>
    private static IEnumerable<OpenLeak> CarryOver(IEnumerable<OpenLeak> leaks, Night night)
    {
        var open = leaks.GroupBy(leak => leak.Signature).ToDictionary(same => same.Key, same => same.Last());
        var unseen = open.Values.Where(leak => !night.Findings.ContainsKey(leak.Signature));
        return unseen.Concat(night.Findings.Values.Select(Inherited).OfType<OpenLeak>());

        OpenLeak? Inherited(SeenLeak finding)
        {
            var records = night.RecordsOf(finding, open);
            if (records.MinBy(leak => leak.FirstSeen) is not { } oldest)
                return null;

            var tests = TestLedger.Union(records.Select(leak => leak.Tests));
            return oldest with { Signature = finding.Signature, Tests = tests };
        }
    }

    private static ReportedLeak Judge(
        string signature, Night night, BaselineEntry? accepted, OpenLeak? open, bool hasHistory)
    {
        var finding = night.Findings.GetValueOrDefault(signature);
        var shownBy = TestLedger.Union([accepted?.Tests, open?.Tests]);
        var standing = finding switch
        {
            null when night.Tests.Clears(shownBy) => Standing.Fixed,
            null => Standing.Unchecked,
            { KnownReason: null } when accepted is null => Standing.New,
            _ => Standing.Known,
        };
        var title = finding?.Title ?? open?.Title ?? TitleOf(accepted!);
        if (standing == Standing.Fixed)
            title = title.Replace($" is {LeakText.StillAlive}: ", ": ", StringComparison.Ordinal);

        DateOnly? seen = finding is null ? null : night.Date;
        return new ReportedLeak(signature, standing, title)
        {
            Finding = finding,
            IsInBaseline = accepted is not null,
            Reason = accepted?.Reason is { Length: > 0 } reason ? reason : finding?.KnownReason ?? "",
            FirstSeen = new[] { accepted?.FirstSeen, open?.FirstSeen, hasHistory ? seen : null }.Min(),
            LastSeen = seen ?? open?.LastSeen,
            Tests = standing == Standing.Fixed ? shownBy : night.Tests.StillShowing(shownBy, finding),
        };
    }

    private static string TitleOf(BaselineEntry entry) =>
        entry.Title.Length > 0 ? entry.Title : $"Leak {entry.Signature}";
}
