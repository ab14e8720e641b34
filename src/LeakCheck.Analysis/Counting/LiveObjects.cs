using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Counting;

/// <summary>
/// Every live object, with those told apart that are only somebody's bookkeeping: LeakCheck's own objects, the runner's
/// if asked, and the runtime's objects that only those hold. The user's objects count whoever holds them.
/// </summary>
internal sealed class LiveObjects : ISearchRules
{
    private readonly HeapSnapshot heap;
    private readonly bool leavesOutRunner;
    private readonly Dictionary<HeapType, bool> bookkeeping = [];
    private readonly List<Entry> barriers = [];
    private readonly HashSet<Node> ownStatics;
    private bool[] counted = [];
    private bool isPastBarriers;

    private LiveObjects(HeapSnapshot heap, bool leavesOutRunner)
    {
        this.heap = heap;
        this.leavesOutRunner = leavesOutRunner;
        Search = new Search(heap.Graph, heap.Workspace, this);
        ownStatics = [.. heap.Runtime.StaticsOf(Party.LeakCheck).Select(heap.Target).Where(node => node.Exists)];
    }

    public Search Search { get; }

    /// <summary>Counts everything but LeakCheck's own.</summary>
    public static LiveObjects All(HeapSnapshot heap)
    {
        var live = new LiveObjects(heap, leavesOutRunner: false);
        live.Run(Node.None, isOtherTest: _ => false);
        return live;
    }

    /// <summary>Starts at the round trip, and leaves out the runner and what only other tests' frames hold.</summary>
    public static LiveObjects ForGrowth(HeapSnapshot heap, Node roundTrip, int callerThread)
    {
        var live = new LiveObjects(heap, leavesOutRunner: true);
        live.Run(roundTrip, thread => thread.Id != callerThread && live.OriginsOf(thread).Contains(Party.TestRunner));
        return live;
    }

    public bool IsCounted(Entry entry) => counted[entry.Index];

    bool ISearchRules.MayEnter(Edge edge, Entry parent) =>
        isPastBarriers || Search.RootOf(parent) is null || !ownStatics.Contains(edge.To);

    void ISearchRules.Expand(Entry entry)
    {
        if (!isPastBarriers && IsBookkeeping(heap.TypeOf(Search.NodeOf(entry))))
            barriers.Add(entry);
        else
            Search.FollowAll(entry);
    }

    private void Run(Node source, Func<HeapThread, bool> isOtherTest)
    {
        foreach (var node in ownStatics)
            Search.Watch(node);

        var otherTests = heap.Threads.Where(isOtherTest).ToList();
        var slots = heap.Threads.Except(otherTests).SelectMany(SortSlots)
            .ToLookup(slot => slot.IsBookkeeping, slot => slot.Root);
        Add([new Root(RootKind.Source, source)]);
        Add(heap.Globals.Where(root => root.Kind == RootKind.Statics));
        Add(heap.Globals.Where(root => root.Kind != RootKind.Statics));
        Add(slots[false]);
        Add(heap.FinalizerRoots());

        var plain = Search.Count;
        Add(otherTests.SelectMany(thread => thread.Slots));

        var pastOtherTests = Search.Count;
        isPastBarriers = true;
        barriers.ForEach(Search.FollowAll);
        Add(slots[true].Concat(ownStatics.Select(node => new Root(RootKind.Handle, node))));

        counted = new bool[Search.Count];
        foreach (var entry in Search.Entries().Where(entry => entry.Index < plain || entry.Index >= pastOtherTests))
        {
            var type = heap.TypeOf(Search.NodeOf(entry));
            var hasCountedParent = Search.ParentOf(entry) is { } parent && IsCounted(parent);
            var isWanted = entry.Index < plain || type.Origin == Party.User || hasCountedParent;
            counted[entry.Index] = isWanted && !IsBookkeeping(type);
        }
    }

    private void Add(IEnumerable<Root> roots)
    {
        foreach (var root in roots.Where(root => root.Node.Exists))
            Search.AddRoot(root);
        Search.Drain();
    }

    private List<Party> OriginsOf(HeapThread thread) =>
        thread.Slots.ConvertAll(slot => heap.Runtime.MethodAt(slot.Code)?.Owner.Origin ?? Party.Library);

    /// <summary>A slot is bookkeeping by its frame's origin, or in library code that LeakCheck is calling.</summary>
    private IEnumerable<(Root Root, bool IsBookkeeping)> SortSlots(HeapThread thread)
    {
        var origins = OriginsOf(thread);
        var newest = origins.TakeWhile(origin => origin is Party.Library or Party.LeakCheck).ToList();
        var own = newest.LastIndexOf(Party.LeakCheck);
        return thread.Slots.Select((slot, index) => (slot, index <= own || IsBookkeeping(origins[index])));
    }

    private bool IsBookkeeping(Party origin) =>
        origin == Party.LeakCheck || (leavesOutRunner && origin == Party.TestRunner);

    private bool IsBookkeeping(HeapType type)
    {
        if (bookkeeping.TryGetValue(type, out var result))
            return result;

        var parts = type.Origin == Party.Library ? type.Arguments.Append(type.Element).OfType<HeapType>() : [];
        return bookkeeping[type] = IsBookkeeping(type.Origin) || parts.Any(IsBookkeeping);
    }
}
