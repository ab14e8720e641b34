using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Baselines;

/// <summary>A baseline brought up to date with a night: its new leaks added and its fixed ones removed.</summary>
internal sealed record Acceptance(
    Baseline Baseline, IReadOnlyList<BaselineEntry> Added, IReadOnlyList<BaselineEntry> Removed)
{
    public static Acceptance Of(Baseline old, Night night, string reason)
    {
        var entries = Succession.CarryOver(old, night);
        var isFixed = entries.ToLookup(entry => IsFixed(entry, night));
        var listed = entries.Select(entry => entry.Signature).ToHashSet();

        // A leak that [KnownLeak] covers stays out, so that removing the attribute makes it new again.
        var added = night.Findings.Values
            .Where(finding => finding.KnownReason is null && !listed.Contains(finding.Signature))
            .OrderBy(finding => finding.Signature, StringComparer.Ordinal)
            .Select(finding => Refresh(new BaselineEntry(finding.Signature) { Reason = reason }, night))
            .ToList();
        var kept = isFixed[false].Select(entry => Refresh(entry, night));
        return new Acceptance(old with { Entries = [.. kept, .. added] }, added, [.. isFixed[true]]);
    }

    private static bool IsFixed(BaselineEntry entry, Night night) =>
        !night.Findings.ContainsKey(entry.Signature) && night.Tests.Clears(entry.Tests);

    private static BaselineEntry Refresh(BaselineEntry entry, Night night)
    {
        var finding = night.Findings.GetValueOrDefault(entry.Signature);
        return entry with
        {
            Title = entry.Title.Length > 0 ? entry.Title : finding?.Title ?? "",
            FirstSeen = entry.FirstSeen ?? (finding is null || entry.UnreadDate is not null ? null : night.Date),
            Tests = night.Tests.StillShowing(entry.Tests, finding),
        };
    }
}
