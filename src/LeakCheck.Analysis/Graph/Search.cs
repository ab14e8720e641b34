using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace LeakCheck.Analysis.Graph;

/// <summary>The exceptions to following every reference. A search consults them only where it has been told to.</summary>
internal interface ISearchRules
{
    /// <summary>Decides a reference into a watched object, from the entry <paramref name="parent"/>.</summary>
    bool MayEnter(Edge edge, int parent);

    /// <summary>Follows the references of an entry whose type needs care, through <see cref="Search.Follow"/>.</summary>
    void Expand(int entry);
}

/// <summary>
/// A breadth-first search that remembers how it reached each object. Objects become <em>entries</em>, numbered in the
/// order they were found. Roots can be added between drains, so a later kind of root explains only what no earlier kind
/// holds. It takes over the workspace, which ends any earlier search.
/// </summary>
internal sealed unsafe class Search
{
    private const int Seen = 1;
    private const int Watched = 2;
    private const int Lookahead = 12;

    private readonly HeapGraph graph;
    private readonly ISearchRules? rules;

    /// <summary>Two bits for each word of the heap, side by side so that testing both costs one cache line.</summary>
    private readonly byte* marks;
    private readonly int* nodes;

    /// <summary>The entry that each entry was reached from, or the complement of its root's number.</summary>
    private readonly int* parents;
    private readonly int capacity;
    private int drained;

    public Search(HeapGraph graph, Workspace workspace, ISearchRules? rules = null)
    {
        this.graph = graph;
        this.rules = rules;
        var words = graph.Image.WordCount;
        capacity = (words / 3) + 1;
        marks = (byte*)workspace.Marks.Reserve((nuint)(words / 4) + 1);
        nodes = (int*)workspace.Nodes.Reserve((nuint)(capacity + Lookahead) * sizeof(int));
        parents = (int*)workspace.Parents.Reserve((nuint)capacity * sizeof(int));
        NativeMemory.Clear(marks, (nuint)(words / 4) + 1);
        foreach (var node in graph.NodesWithAttachments)
            Watch(node);
    }

    public int Count { get; private set; }

    /// <summary>Entries that are found but whose references are not followed.</summary>
    public HashSet<int> Leaves { get; } = [];

    /// <summary>The entry of each watched object that has been found.</summary>
    public Dictionary<int, int> Found { get; } = [];

    public int NodeOf(int entry) => nodes[entry];

    public int ParentOf(int entry) => parents[entry];

    public bool HasSeen(int node) => (MarksOf(node) & Seen) != 0;

    /// <summary>Makes every reference into <paramref name="node"/> a question for the rules.</summary>
    public void Watch(int node) => Mark(node, Watched);

    /// <summary>Watches <paramref name="node"/> and goes no further when it is found.</summary>
    public void StopAt(int node)
    {
        Watch(node);
        Leaves.Add(node);
    }

    public void AddRoot(int node, int root) => Follow(new Edge(0, 0, node), ~root);

    public void Follow(Edge edge, int parent)
    {
        var bits = MarksOf(edge.To);
        if (bits == 0)
            Add(edge.To, parent);
        else if (bits == Watched && rules?.MayEnter(edge, parent) != false)
            Found[edge.To] = Add(edge.To, parent);
    }

    /// <summary>Follows the references of an entry, even of a leaf or of one that the rules put off.</summary>
    public void FollowAll(int entry)
    {
        foreach (var edge in graph.EdgesOf(nodes[entry]))
            Follow(edge, entry);
    }

    /// <summary>Follows references until every entry has been expanded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Drain()
    {
        var words = graph.Image.Words;
        for (var entry = drained; entry < Count; entry++)
        {
            // A prefetch never faults, so it may read past the last entry.
            if (Sse.IsSupported)
                Sse.Prefetch0(words + nodes[entry + Lookahead]);

            var node = nodes[entry];
            var type = graph.TypeOf(node);
            if (type.NeedsCare || MarksOf(node) != Seen)
            {
                ExpandWithCare(entry, type);
                continue;
            }

            var slots = type.Slots;
            if (type.ElementSize == 0)
            {
                foreach (var slot in slots)
                    Visit(node, slot, words[node + slot], entry);
            }
            else if (slots.Length > 0)
            {
                var stride = type.ElementSize >> 3;
                for (int offset = 0, end = (int)graph.LengthOf(node, type) * stride; offset < end; offset += stride)
                {
                    foreach (var slot in slots)
                        Visit(node, offset + slot, words[node + offset + slot], entry);
                }
            }
        }

        drained = Count;
    }

    /// <summary>Forgets every entry from <paramref name="count"/> on. The search must have been drained at that count.</summary>
    public void Rewind(int count)
    {
        for (var entry = count; entry < Count; entry++)
        {
            var node = nodes[entry];
            marks[node >> 2] &= (byte)~(Seen << ((node & 3) * 2));
            if (MarksOf(node) == Watched)
                Found.Remove(node);
        }

        Count = drained = count;
    }

    /// <summary>The objects from an entry's root down to the entry.</summary>
    public (int Root, List<int> Nodes) PathTo(int entry)
    {
        var path = new List<int>();
        for (; entry >= 0; entry = parents[entry])
            path.Add(nodes[entry]);
        path.Reverse();
        return (~entry, path);
    }

    private static void ThrowOverfull() => throw new UnsteadyHeapException("objects overlap");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Visit(int node, int slot, ulong address, int entry)
    {
        if (address == 0 || graph.Resolve(address) is not (var target and not 0))
            return;

        var bits = MarksOf(target);
        if (bits == 0)
            Add(target, entry);
        else if (bits == Watched)
            Follow(new Edge(node, slot, target), entry);
    }

    private void ExpandWithCare(int entry, HeapType type)
    {
        if (Leaves.Contains(nodes[entry]))
            return;
        if (type.NeedsCare && rules is not null)
            rules.Expand(entry);
        else
            FollowAll(entry);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Add(int node, int parent)
    {
        var entry = Count;
        if (entry == capacity)
            ThrowOverfull();
        Mark(node, Seen);
        nodes[entry] = node;
        parents[entry] = parent;
        Count = entry + 1;
        return entry;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int MarksOf(int node) => (marks[node >> 2] >> ((node & 3) * 2)) & 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Mark(int node, int bit) => marks[node >> 2] |= (byte)(bit << ((node & 3) * 2));
}
