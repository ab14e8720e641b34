namespace LeakCheck.Analysis.Graph;

/// <summary>Finds objects, dead ones too, by walking their segment from its start.</summary>
/// <param name="graph">The heap.</param>
/// <param name="unallocated">The start and end of each stretch that a thread has reserved and not yet filled.</param>
/// <param name="freeSpace">The method table that marks free space.</param>
internal sealed class ObjectFinder(HeapGraph graph, IReadOnlyDictionary<ulong, ulong> unallocated, ulong freeSpace)
{
    /// <summary>The collector leaves room for the smallest object after each reserved stretch.</summary>
    private const int ReserveWords = 3;

    /// <summary>For each segment, the objects met so far and then the node where the walk goes on.</summary>
    private readonly Dictionary<ulong, List<int>> walks = [];
    private readonly Dictionary<int, int> gaps = unallocated
        .Where(gap => graph.Image.SegmentOf(gap.Key) is not null)
        .ToDictionary(gap => graph.Image.NodeAt(gap.Key), gap => (int)((gap.Value - gap.Key) >> 3) + ReserveWords);

    /// <summary>Returns 0 when the pointer is not into an object, as when it points to a stack or to native memory.</summary>
    public int Containing(ulong pointer)
    {
        if (graph.Image.SegmentOf(pointer) is not { } segment)
            return 0;
        if (!walks.TryGetValue(segment.Start, out var starts))
            walks[segment.Start] = starts = [graph.Image.NodeAt(segment.Start)];

        var target = graph.Image.NodeAt(pointer);
        for (var node = starts[^1]; node <= target; starts.Add(node))
            node = After(node);

        var index = starts.BinarySearch(target);
        var found = starts[index >= 0 ? index : ~index - 1];
        return IsObject(found) ? found : 0;
    }

    public IEnumerable<int> In(Segment segment)
    {
        var first = graph.Image.NodeAt(segment.Start);
        for (int node = first, end = first + (int)((segment.End - segment.Start) >> 3); node < end; node = After(node))
        {
            if (IsObject(node))
                yield return node;
        }
    }

    private int After(int node) => node + (gaps.TryGetValue(node, out var words) ? words : (int)(graph.SizeOf(node) >> 3));

    private bool IsObject(int node) => !gaps.ContainsKey(node) && graph.TypeOf(node).MethodTable != freeSpace;
}
