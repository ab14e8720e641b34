using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace LeakCheck.Analysis.Graph;

/// <summary>An object that a search has found, numbered in the order of finding.</summary>
internal readonly record struct Entry(int Index);

/// <summary>The exceptions to following every reference. A search consults them only where it is told to.</summary>
internal interface ISearchRules
{
    /// <summary>Decides a reference into a watched object, from the entry <paramref name="parent"/>.</summary>
    bool MayEnter(Edge edge, Entry parent);

    /// <summary>Follows the references of an entry whose type needs care, by <see cref="Search.Follow"/>.</summary>
    void Expand(Entry entry);
}

/// <summary>
/// A breadth-first search that remembers how it reached each object. Roots can be added between drains, so a later
/// kind of root explains only what no earlier kind holds. It takes over the workspace, which ends any earlier search.
/// </summary>
internal sealed unsafe class Search
{
    private const int Seen = 1;
    private const int Watched = 2;
    private const int Lookahead = 12;

    private readonly HeapGraph graph;
    private readonly Workspace workspace;
    private readonly ISearchRules? rules;
    private readonly List<Root> roots = [];

    /// <summary>Two bits for each word of the heap, side by side so that testing both costs one cache line.</summary>
    private readonly byte* marks;
    private readonly Node* nodes;

    /// <summary>The index of the entry that each entry was reached from, or the complement of its root's.</summary>
    private readonly int* parents;
    private readonly int capacity;
    private int drained;

    public Search(HeapGraph graph, Workspace workspace, ISearchRules? rules = null)
    {
        (this.graph, this.workspace, this.rules) = (graph, workspace, rules);
        var words = graph.Image.WordCount;
        capacity = (words / 3) + 1;
        marks = (byte*)workspace.Marks.Reserve((nuint)(words / 4) + 1);
        nodes = (Node*)workspace.Nodes.Reserve((nuint)(capacity + Lookahead) * sizeof(int));
        parents = (int*)workspace.Parents.Reserve((nuint)capacity * sizeof(int));
        workspace.User = this;
        NativeMemory.Clear(marks, (nuint)(words / 4) + 1);
        foreach (var node in graph.NodesWithAttachments)
            Watch(node);
    }

    public int Count { get; private set; }

    public IReadOnlyList<Root> Roots => roots;

    /// <summary>Objects that are found but whose references are not followed.</summary>
    public HashSet<Node> Leaves { get; } = [];

    /// <summary>The entry of each watched object that has been found.</summary>
    public Dictionary<Node, Entry> Found { get; } = [];

    /// <summary>The entries, leaving out the first <paramref name="skipped"/>. Each comes after its parent.</summary>
    public IEnumerable<Entry> Entries(int skipped = 0)
    {
        RequireCurrent();
        return Enumerable.Range(skipped, Count - skipped).Select(index => new Entry(index));
    }

    public Node NodeOf(Entry entry) => nodes[entry.Index];

    /// <summary>The entry that an entry was reached from, or null if a root refers to it.</summary>
    public Entry? ParentOf(Entry entry) => parents[entry.Index] < 0 ? null : new Entry(parents[entry.Index]);

    /// <summary>The root that refers to an entry, or null if it was reached from another entry.</summary>
    public Root? RootOf(Entry entry) => parents[entry.Index] < 0 ? roots[~parents[entry.Index]] : null;

    public bool HasSeen(Node node) => (MarksOf(node) & Seen) != 0;

    /// <summary>Makes every reference into <paramref name="node"/> a question for the rules.</summary>
    public void Watch(Node node) => Mark(node, Watched);

    /// <summary>Watches <paramref name="node"/> and goes no further when it is found.</summary>
    public void StopAt(Node node)
    {
        Watch(node);
        Leaves.Add(node);
    }

    public void AddRoot(Root root)
    {
        roots.Add(root);
        var bits = MarksOf(root.Node);
        if (bits == 0)
            Add(root.Node, ~(roots.Count - 1));
        else if (bits == Watched)
            Found[root.Node] = Add(root.Node, ~(roots.Count - 1));
    }

    public void Follow(Edge edge, Entry parent)
    {
        var bits = MarksOf(edge.To);
        if (bits == 0)
            Add(edge.To, parent.Index);
        else if (bits == Watched && rules?.MayEnter(edge, parent) != false)
            Found[edge.To] = Add(edge.To, parent.Index);
    }

    /// <summary>Follows the references of an entry, even of a leaf or of one that the rules put off.</summary>
    public void FollowAll(Entry entry)
    {
        foreach (var edge in graph.EdgesOf(NodeOf(entry)))
            Follow(edge, entry);
    }

    /// <summary>Follows references until every entry has been expanded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Drain()
    {
        RequireCurrent();
        var words = graph.Image.Words;
        for (var index = drained; index < Count; index++)
        {
            // A prefetch never faults, so it may read past the last entry.
            if (Sse.IsSupported)
                Sse.Prefetch0(words + nodes[index + Lookahead].Index);

            var node = nodes[index];
            var type = graph.TypeOf(node);
            if (type.NeedsCare || MarksOf(node) != Seen)
            {
                ExpandWithCare(new Entry(index), type);
                continue;
            }

            var slots = type.Slots;
            if (type.ElementSize == 0)
            {
                foreach (var slot in slots)
                    Visit(node, slot, words[node.Index + slot], index);
            }
            else if (slots.Length > 0)
            {
                var stride = type.ElementSize >> 3;
                for (int offset = 0, end = (int)graph.LengthOf(node, type) * stride; offset < end; offset += stride)
                {
                    foreach (var slot in slots)
                        Visit(node, offset + slot, words[node.Index + offset + slot], index);
                }
            }
        }

        drained = Count;
    }

    /// <summary>Forgets all but the first entries. The search must have been drained at that count.</summary>
    public void Rewind(int count)
    {
        for (var index = count; index < Count; index++)
        {
            var node = nodes[index];
            marks[node.Index >> 2] &= (byte)~(Seen << ((node.Index & 3) * 2));
            if (MarksOf(node) == Watched)
                Found.Remove(node);
        }

        Count = drained = count;
    }

    /// <summary>The objects from an entry's root down to the entry.</summary>
    public (Root Root, List<Node> Nodes) PathTo(Entry entry)
    {
        RequireCurrent();
        var (path, index) = (new List<Node>(), entry.Index);
        for (; index >= 0; index = parents[index])
            path.Add(nodes[index]);
        path.Reverse();
        return (roots[~index], path);
    }

    private static void ThrowOverfull() => throw new UnsteadyHeapException("objects overlap");

    private void RequireCurrent()
    {
        if (workspace.User != this)
            throw new InvalidOperationException("This search has ended, since a later one took over its workspace.");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Visit(Node node, int slot, ulong address, int parent)
    {
        if (address == 0)
            return;

        var target = graph.Resolve(address);
        if (!target.Exists)
            return;

        var bits = MarksOf(target);
        if (bits == 0)
            Add(target, parent);
        else if (bits == Watched)
            Follow(new Edge(node, slot, target), new Entry(parent));
    }

    private void ExpandWithCare(Entry entry, HeapType type)
    {
        if (Leaves.Contains(NodeOf(entry)))
            return;

        if (type.NeedsCare && rules is not null)
            rules.Expand(entry);
        else
            FollowAll(entry);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Entry Add(Node node, int parent)
    {
        var index = Count;
        if (index == capacity)
            ThrowOverfull();

        Mark(node, Seen);
        nodes[index] = node;
        parents[index] = parent;
        Count = index + 1;
        return new Entry(index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int MarksOf(Node node) => (marks[node.Index >> 2] >> ((node.Index & 3) * 2)) & 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Mark(Node node, int bit) => marks[node.Index >> 2] |= (byte)(bit << ((node.Index & 3) * 2));
}
