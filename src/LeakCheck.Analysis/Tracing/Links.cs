using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Tracing;

/// <summary>A reference of a shortened path.</summary>
/// <param name="Edge">The reference.</param>
/// <param name="Skipped">How many were left out just before it.</param>
/// <param name="SkipsUserCode">
/// Whether a trace must mention those, because they are more than a library's insides.
/// </param>
internal readonly record struct Link(Edge Edge, int Skipped = 0, bool SkipsUserCode = false);

/// <summary>Shortens a path of any length to a few hundred references, in linear time.</summary>
internal static class Links
{
    private const int LongestPattern = 6;
    private const int FewestRepeats = 4;
    private const int KeptAtStart = 50;
    private const int KeptAtEnd = 150;

    /// <summary>
    /// Of a pattern of references that repeats, as in a linked list, it keeps the first and the last round.
    /// </summary>
    public static List<Link> Shorten(HeapSnapshot heap, List<Edge> edges)
    {
        var keys = edges.ConvertAll(edge => KindOf(edge, heap.TypeOf(edge.From)));
        var links = new List<Link>();
        for (var i = 0; i < edges.Count; i++)
        {
            var (period, rounds) = RepeatAt(keys, i);
            if (rounds < FewestRepeats)
            {
                links.Add(new Link(edges[i]));
                continue;
            }

            links.AddRange(edges.GetRange(i, period).Select(edge => new Link(edge)));
            var isUserCode = keys.GetRange(i, period).Exists(key => key.type.Origin == Party.User);
            i += (rounds - 1) * period;
            links.Add(new Link(edges[i], (rounds - 2) * period, isUserCode));
        }

        if (links.Count <= KeptAtStart + KeptAtEnd)
            return links;

        var middle = links[KeptAtStart..^KeptAtEnd];
        var resumed = links[^KeptAtEnd];
        var skipped = resumed.Skipped + middle.Sum(link => link.Skipped + 1);
        var gap = new Link(resumed.Edge, skipped, SkipsUserCode: true);
        return [.. links[..KeptAtStart], gap, .. links[^(KeptAtEnd - 1)..]];
    }

    private static (int Period, int Rounds) RepeatAt(List<(HeapType, int)> keys, int start)
    {
        for (var period = 1; period <= LongestPattern; period++)
        {
            var end = start + period;
            while (end < keys.Count && keys[end] == keys[end - period])
                end++;
            if ((end - start) / period >= FewestRepeats)
                return (period, (end - start) / period);
        }

        return (1, 1);
    }

    /// <summary>All the elements of an array are alike.</summary>
    private static (HeapType type, int Slot) KindOf(Edge edge, HeapType source) =>
        (source, source.ElementSize == 0 ? edge.Slot : 0);
}
