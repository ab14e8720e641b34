using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Counting;

/// <summary>
/// Every live object, with those told apart that are only somebody's bookkeeping: LeakCheck's own objects, the runner's
/// if asked, and the runtime's objects that only those hold. The user's objects count whoever holds them.
/// </summary>
internal sealed class LiveObjects : ISearchRules
{
    private readonly Snapshot heap;
    private readonly bool leavesOutRunner;
    private readonly Dictionary<HeapType, bool> bookkeeping = [];
    private readonly List<int> barriers = [];
    private readonly HashSet<int> ownStatics;
    private readonly bool[] counted;
    private bool isPastBarriers;

    public LiveObjects(Snapshot heap, bool leavesOutRunner)
    {
        this.heap = heap;
        this.leavesOutRunner = leavesOutRunner;
        Search = new Search(heap.Graph, heap.Workspace, this);
        ownStatics = [.. heap.Runtime.StaticsOf(Origin.LeakCheck).Select(slot => heap.Graph.Resolve(heap.Runtime.ReadWord(slot))).Where(node => node != 0)];
        foreach (var node in ownStatics)
            Search.Watch(node);

        var slots = heap.Threads.SelectMany(SortSlots).ToLookup(slot => slot.IsBookkeeping, slot => slot.Root);
        Add(heap.Globals.Where(root => root.Kind == RootKind.Statics));
        Add(heap.Globals.Where(root => root.Kind != RootKind.Statics));
        Add(slots[false]);
        Add(heap.Runtime.FinalizerQueue().Select(address => new Root(RootKind.FinalizerQueue, heap.Graph.Resolve(address))).Where(root => root.Node != 0));

        var plain = Search.Count;
        isPastBarriers = true;
        barriers.ForEach(Search.FollowAll);
        Add(slots[true].Concat(ownStatics.Select(node => new Root(RootKind.Handle, node))));

        counted = new bool[Search.Count];
        for (var entry = 0; entry < counted.Length; entry++)
        {
            var (type, parent) = (heap.TypeOf(Search.NodeOf(entry)), Search.ParentOf(entry));
            counted[entry] = !IsBookkeeping(type) && (entry < plain || type.Origin == Origin.User || (parent >= 0 && counted[parent]));
        }
    }

    public Search Search { get; }

    /// <summary>In the order of their numbers in <see cref="Search"/>.</summary>
    public List<Root> Roots { get; } = [];

    public bool IsCounted(int entry) => counted[entry];

    bool ISearchRules.MayEnter(Edge edge, int parent) => isPastBarriers || parent < 0 || Search.ParentOf(parent) >= 0 || !ownStatics.Contains(edge.To);

    void ISearchRules.Expand(int entry)
    {
        if (!isPastBarriers && IsBookkeeping(heap.TypeOf(Search.NodeOf(entry))))
            barriers.Add(entry);
        else
            Search.FollowAll(entry);
    }

    private void Add(IEnumerable<Root> roots)
    {
        foreach (var root in roots)
        {
            Roots.Add(root);
            Search.AddRoot(root.Node, Roots.Count - 1);
        }

        Search.Drain();
    }

    /// <summary>A slot is bookkeeping by its frame's origin, or if it is in library code that LeakCheck is calling right now.</summary>
    private IEnumerable<(Root Root, bool IsBookkeeping)> SortSlots(HeapThread thread)
    {
        var origins = thread.Slots.ConvertAll(slot => heap.Runtime.MethodAt(slot.Code)?.Owner.Origin ?? Origin.Library);
        var own = origins.TakeWhile(origin => origin is Origin.Library or Origin.LeakCheck).ToList().LastIndexOf(Origin.LeakCheck);
        return thread.Slots.Select((slot, index) => (slot, index <= own || IsBookkeeping(origins[index])));
    }

    private bool IsBookkeeping(Origin origin) => origin == Origin.LeakCheck || (leavesOutRunner && origin == Origin.TestRunner);

    private bool IsBookkeeping(HeapType type)
    {
        if (!bookkeeping.TryGetValue(type, out var result))
        {
            bookkeeping[type] = result = IsBookkeeping(type.Origin)
                || (type.Origin == Origin.Library && type.Arguments.Append(type.Element).Any(part => part is not null && IsBookkeeping(part)));
        }

        return result;
    }
}
