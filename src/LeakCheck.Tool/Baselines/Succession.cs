using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Baselines;

/// <summary>Hands an entry on to the leaks that now have another signature for the same cause.</summary>
internal static class Succession
{
    /// <summary>The entries under the night's signatures.</summary>
    public static List<BaselineEntry> CarryOver(Baseline baseline, Night night)
    {
        var listed = baseline.Entries.ToDictionary(entry => entry.Signature);
        var unseen = baseline.Entries.Where(entry => !night.Findings.ContainsKey(entry.Signature));
        var entries = unseen.Select(entry => Remainder(entry, night)).OfType<BaselineEntry>().ToList();
        foreach (var finding in night.Findings.Values)
        {
            if (night.RecordsOf(finding, listed) is [var first, .. var others])
                entries.Add(others.Aggregate(first, Merge) with { Signature = finding.Signature });
        }

        return entries;
    }

    /// <summary>A test that did not look may still show the former signature, or yet another successor of it.</summary>
    private static BaselineEntry? Remainder(BaselineEntry entry, Night night)
    {
        if (!night.IsSuperseded(entry.Signature))
            return entry;

        var tests = night.Tests.StillShowing(entry.Tests, tonight: null);
        foreach (var sighting in night.SuccessorsOf(entry.Signature).SelectMany(finding => finding.Sightings))
        {
            if (sighting.Ordinal >= tests.GetValueOrDefault(sighting.Test))
                tests.Remove(sighting.Test);
        }

        return tests.Count == 0 ? null : entry with { Tests = tests };
    }

    private static BaselineEntry Merge(BaselineEntry entry, BaselineEntry other) => entry with
    {
        Reason = Merge(entry.Reason, other.Reason),
        FirstSeen = new[] { entry.FirstSeen, other.FirstSeen }.Min(),
        UnreadDate = entry.UnreadDate ?? other.UnreadDate,
        Tests = TestLedger.Union([entry.Tests, other.Tests]),
        Notes = Merge(entry.Notes, other.Notes, other.Signature),
    };

    private static string Merge(string reason, string other)
    {
        if (reason.Contains(other, StringComparison.Ordinal))
            return reason;
        return reason.Length == 0 ? other : $"{reason}; {other}";
    }

    /// <summary>A key can have only one value, so a second one is kept as a comment.</summary>
    private static Notes Merge(Notes notes, Notes other, string otherSignature)
    {
        var clashes = other.Keys.Except(notes.Keys).ToLookup(key => notes.Keys.Exists(own => own.Key == key.Key));
        var merged = new Notes();
        merged.Keys.AddRange([.. notes.Keys, .. clashes[false]]);
        merged.Comments.AddRange(notes.Comments);
        merged.Comments.AddRange(other.Comments.Concat(clashes[true].Select(AsComment)).Except(notes.Comments));
        return merged;

        string AsComment((string Key, string Json) key) =>
            $"// {otherSignature} had {BaselineWriter.Compact(key.Key)}: {key.Json}";
    }
}
