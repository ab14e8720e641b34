namespace LeakCheck.Analysis.Graph;

/// <summary>Finds objects, dead ones too, by walking their segment from its start.</summary>
/// <param name="graph">The heap.</param>
/// <param name="unallocated">The start and end of each stretch that a thread has reserved and not yet filled.</param>
/// <param name="freeSpace">The method table that marks free space.</param>
internal sealed class ObjectFinder(HeapGraph graph, IReadOnlyDictionary<ulong, ulong> unallocated, ulong freeSpace)
{
    /// <summary>The collector leaves room for the smallest object after each reserved stretch.</summary>
    private const int ReserveWords = 3;

    /// <summary>For each segment, the first words of the objects met so far, and then where the walk goes on.</summary>
    private readonly Dictionary<ulong, List<int>> walks = [];

    private readonly Dictionary<int, int> gaps = unallocated
        .Where(gap => graph.Image.SegmentOf(gap.Key) is not null)
        .ToDictionary(gap => graph.Image.NodeAt(gap.Key).Index, gap => WordsOf(gap.Value - gap.Key) + ReserveWords);

    /// <summary>Returns none for a pointer that is not into an object, but to a stack or to native memory.</summary>
    public Node Containing(ulong pointer)
    {
        if (graph.Image.SegmentOf(pointer) is not { } segment)
            return Node.None;

        if (!walks.TryGetValue(segment.Start, out var starts))
            walks[segment.Start] = starts = [graph.Image.NodeAt(segment.Start).Index];

        var target = graph.Image.NodeAt(pointer).Index;
        while (starts[^1] <= target)
            starts.Add(After(starts[^1]));

        var index = starts.BinarySearch(target);
        var found = starts[index >= 0 ? index : ~index - 1];
        return IsObject(found) ? new Node(found) : Node.None;
    }

    public IEnumerable<Node> In(Segment segment)
    {
        var first = graph.Image.NodeAt(segment.Start).Index;
        var end = first + (int)((segment.End - segment.Start) >> 3);
        for (var word = first; word < end; word = After(word))
        {
            if (IsObject(word))
                yield return new Node(word);
        }
    }

    private int After(int word) =>
        word + (gaps.TryGetValue(word, out var words) ? words : (int)(graph.SizeOf(new Node(word)) >> 3));

    private bool IsObject(int word) => !gaps.ContainsKey(word) && graph.TypeOf(new Node(word)).MethodTable != freeSpace;

    private static int WordsOf(ulong bytes) => (int)(bytes >> 3);
}
