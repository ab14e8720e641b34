namespace LeakCheck.Model;

/// <summary>The failure text of leaks. Lines end in <c>\n</c> on every platform, so the text can be pinned.</summary>
internal static class LeakText
{
    public const string StillAlive = "still alive";

    /// <summary>The lines of one screen.</summary>
    public const int Height = 25;

    private const int MostLeaksShown = 10;

    /// <summary>A tree as short as this is drawn whole or not at all.</summary>
    private const int FewestRows = 6;

    public static string Describe(IReadOnlyList<Leak> leaks, string? postscript = null)
    {
        var ending = postscript is null ? "" : $"\n\n{LineBreaks.Wrap(postscript)}";
        var height = Height - ending.Count(character => character == '\n');
        var text = string.Join("\n\n", leaks.Take(MostLeaksShown).Select(leak => Describe(leak, height))) + ending;
        return leaks.Count switch
        {
            1 => text,
            <= MostLeaksShown => $"{leaks.Count} separate leaks.\n\n{text}",
            _ =>
                $"{leaks.Count} separate leaks; the first {MostLeaksShown} follow, "
                + $"and LeakException.Leaks has them all.\n\n{text}",
        };
    }

    /// <summary>The fullest text that fits the height, or else the shortest. No cause or fix is left out.</summary>
    public static string Describe(Leak leak, int height = Height)
    {
        List<string> lines = [];
        foreach (var layout in Layouts(leak))
        {
            lines = [.. Holders(leak, layout), .. Remarks(leak).SelectMany(remark => Prose($"\n{remark}"))];
            if (lines.Count <= height)
                break;
        }

        return string.Join('\n', lines);
    }

    /// <summary>Names one object for the reader: <c>`editor` (Editor)</c>, or the type alone.</summary>
    public static string Label(string? name, string typeName) => name is null ? typeName : $"`{name}` ({typeName})";

    private static string Subject(Leak leak) => leak.Count == 1
        ? $"{Label(leak.Name, leak.TypeName)} is {leak.Complaint}"
        : Invariant($"{leak.Count:N0} {leak.TypeName} objects are {leak.Complaint}");

    private static string? SizeNote(Leak leak)
    {
        if (leak.RetainedBytes == 0)
            return null;

        var size = ByteSize.Format(leak.RetainedBytes);
        return leak.Count == 1 ? $"(keeps {size} alive)" : $"(together they keep {size} alive)";
    }

    /// <summary>From the fullest to the shortest. Blank lines go first, then steps, then later holders' trees.</summary>
    private static IEnumerable<Layout> Layouts(Leak leak)
    {
        var holders = leak.Traces.Count;
        yield return new Layout(holders, MostRows: int.MaxValue, IsSpaced: true);
        for (var trees = holders; trees > 0; trees--)
        {
            for (var rows = Height; rows >= FewestRows; rows--)
                yield return new Layout(trees, rows, IsSpaced: holders == 1);
        }
    }

    private static List<string> Holders(Leak leak, Layout layout)
    {
        var count = leak.Traces.Count;
        if (count == 1)
            return Holder(leak, 0, Subject(leak) + (leak.Count == 1 ? ":" : ". For each,"), layout);

        var known = leak.Traces.Count(trace => trace.KnownReason is not null);
        var predicate = known == 0 ? "must let go." : Invariant($"keep it, {known} of them known.");
        List<string> lines = [.. Prose(Invariant($"{Subject(leak)}: {count} independent holders {predicate}"))];
        for (var index = 0; index < count; index++)
            lines.AddRange(["", .. Holder(leak, index, Invariant($"Holder {index + 1} of {count}:"), layout)]);
        return lines;
    }

    private static List<string> Holder(Leak leak, int index, string opening, Layout layout)
    {
        var trace = leak.Traces[index];
        var headline = Prose($"{opening} {trace.Cause}.");
        var signature = $"Leak {trace.Signature}";
        if (index >= layout.Trees)
        {
            var summary = trace.Steps.Count == 0 ? "  " : $"  {TraceText.Summary(trace.Steps)}";
            var path = Prose(summary);
            return [.. headline, .. path[..^1], .. LineBreaks.Fill(path[^1], [signature], "  "), .. Remedy(trace)];
        }

        string[] space = layout.IsSpaced ? [""] : [];
        var steps = ShortTrace.Of(trace.Steps, layout.MostRows);
        string[] tree = steps.Count == 0 ? [] : [.. TraceText.Lines(steps, SizeNote(leak)), .. space];
        return [.. headline, .. space, .. tree, .. Remedy(trace), signature];
    }

    private static List<string> Remedy(LeakTrace trace)
    {
        List<string> lines = [];
        if (trace.KnownReason is not null)
            lines.AddRange(LineBreaks.Hang("Known leak: ", trace.KnownReason));
        if (trace.Advice.Length > 0)
            lines.AddRange(LineBreaks.Hang("Fix: ", trace.Advice));
        return lines;
    }

    private static IEnumerable<string> Remarks(Leak leak)
    {
        if (leak.HasMoreHolders)
            yield return "There are more holders than these. Fix the ones above and run the test again.";
        if (leak is { Pile: > 1, Among: [] })
            yield return Invariant($"This grows from test to test: what {leak.Pile:N0} tests left is still there.");
        if (leak.Folded.Count > 0)
            yield return $"Alive only through this leak: {string.Join(", ", leak.Folded)}.";
    }

    private static string[] Prose(string text) => LineBreaks.Wrap(text).Split('\n');

    private static string Invariant(FormattableString text) => FormattableString.Invariant(text);

    /// <param name="Trees">How many holders are drawn as trees. The later ones get a sentence each.</param>
    /// <param name="MostRows">The rows that a tree should keep to.</param>
    /// <param name="IsSpaced">Whether blank lines set the trees off.</param>
    private sealed record Layout(int Trees, int MostRows, bool IsSpaced);
}
