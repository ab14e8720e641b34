using LeakCheck.Tool.Baselines;
using LeakCheck.Tool.History;
using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Reporting;

/// <summary>Decides which leaks are new, known and fixed. The baseline excuses a leak; having been seen before does not.</summary>
internal static class Comparison
{
    /// <summary>A leak whose test was deleted can never be shown fixed. Outside the baseline, it is dropped after this long.</summary>
    private const int DaysRemembered = 30;

    /// <param name="night">What was seen.</param>
    /// <param name="baseline">What is accepted.</param>
    /// <param name="past">Null when no history is kept.</param>
    public static Report Of(Night night, Baseline baseline, Past? past)
    {
        var accepted = baseline.Entries.ToDictionary(entry => entry.Signature);
        var open = new Dictionary<string, OpenLeak>();
        foreach (var leak in past?.Open ?? [])
        {
            var isRecent = night.Date.DayNumber - leak.LastSeen.DayNumber <= DaysRemembered;
            if (isRecent || accepted.ContainsKey(leak.Signature) || night.Findings.ContainsKey(leak.Signature))
                open[leak.Signature] = leak;
        }

        var leaks = night.Findings.Keys.Union(accepted.Keys).Union(open.Keys)
            .Select(signature => Judge(signature, night, accepted.GetValueOrDefault(signature), open.GetValueOrDefault(signature), past is not null))
            .OrderBy(leak => leak.Standing)
            .ThenByDescending(leak => leak.Finding?.RetainedBytes)
            .ThenBy(leak => leak.Signature, StringComparer.Ordinal);
        return new Report(night, [.. leaks], past?.Nights);
    }

    private static ReportedLeak Judge(string signature, Night night, BaselineEntry? accepted, OpenLeak? open, bool hasHistory)
    {
        var finding = night.Findings.GetValueOrDefault(signature);
        var shownBy = new Dictionary<string, int>();
        foreach (var (test, ordinal) in new[] { accepted?.Tests, open?.Tests }.SelectMany(tests => tests?.AsEnumerable() ?? []))
            shownBy[test] = Math.Max(ordinal, shownBy.GetValueOrDefault(test));

        var standing = finding is null
            ? night.Tests.Clears(shownBy) ? Standing.Fixed : Standing.Unchecked
            : accepted is not null || finding.KnownReason is not null ? Standing.Known : Standing.New;
        var title = finding?.Title ?? open?.Title ?? (accepted!.Title.Length > 0 ? accepted.Title : $"Leak {signature}");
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
}
