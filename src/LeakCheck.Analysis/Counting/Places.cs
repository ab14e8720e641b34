using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>
/// Sorts live objects by their <em>place</em>: the fields that lead to them from the nearest static or object of the
/// user's. A place is the same from look to look, whichever index an object has and however long a linked list is.
/// </summary>
internal sealed class Places
{
    private readonly Snapshot heap;
    private readonly Dictionary<(Place? Context, ulong Slot, HeapType Type), Place> children = [];
    private readonly Dictionary<HeapType, Place> anchors = [];
    private readonly Place?[] places;

    public Places(Snapshot heap)
    {
        this.heap = heap;
        Live = new LiveObjects(heap, leavesOutRunner: true);
        places = new Place?[Live.Search.Count];
        for (var entry = 0; entry < places.Length; entry++)
        {
            if (Live.IsCounted(entry))
                (places[entry] = Find(entry)).Add(heap.Graph, Live.Search.NodeOf(entry));
        }
    }

    public LiveObjects Live { get; }

    /// <summary>The key of an entry's place, or null for an object that is not counted.</summary>
    public ulong? KeyOf(int entry) => places[entry]?.Tally.Key;

    /// <param name="only">The places of interest, or none for all.</param>
    public Tally[] Count(Tally[] only)
    {
        var keys = only.Select(tally => tally.Key).ToHashSet();
        return [.. children.Values.Distinct().Select(place => place.Tally).Where(tally => keys.Count == 0 || keys.Contains(tally.Key))];
    }

    private static ulong Mix(ulong hash, ulong value)
    {
        hash = (hash ^ value) * 0x9E37_79B9_7F4A_7C15;
        return hash ^ (hash >> 29);
    }

    private Place Find(int entry)
    {
        var (node, parent) = (Live.Search.NodeOf(entry), Live.Search.ParentOf(entry));
        var type = heap.TypeOf(node);
        if (parent < 0 || places[parent] is not { } outer)
            return Child(null, 0, type);

        // The arrays of statics are pinned, so a slot's address names its field.
        var from = Live.Search.NodeOf(parent);
        if (Live.Search.ParentOf(parent) is var root and < 0 && Live.Roots[~root].Kind == RootKind.Statics)
            return Child(null, heap.Graph.Image.AddressOf(from) + (8 * (ulong)heap.Graph.EdgesBetween(from, node).First().Slot), type);

        if (outer.Type.Origin == Origin.User)
            outer = anchors.TryGetValue(outer.Type, out var anchor) ? anchor : anchors[outer.Type] = new Place(null, outer.Type, Mix(1, outer.Type.MethodTable));
        return Child(outer, (ulong)SlotOf(from, outer.Type, node), type);
    }

    private int SlotOf(int from, HeapType type, int to)
    {
        var address = heap.Graph.Image.AddressOf(to);
        foreach (var slot in type.ElementSize == 0 ? type.Slots : [])
        {
            if (heap.Graph.Word(from, slot) == address)
                return slot;
        }

        return 0;
    }

    private Place Child(Place? context, ulong slot, HeapType type)
    {
        if (children.TryGetValue((context, slot, type), out var place))
            return place;

        // A library's list or tree leads from one node to the next, and they are all in the same place.
        for (place = type.Origin == Origin.User ? null : context; place is not null && (place.Type != type || type.IsArray);)
            place = place.Context;
        return children[(context, slot, type)] = place ?? new Place(context, type, Mix(Mix(context?.Tally.Key ?? 2, slot), type.MethodTable));
    }

    private sealed class Place(Place? context, HeapType type, ulong key)
    {
        public Place? Context => context;

        public HeapType Type => type;

        public Tally Tally { get; private set; } = new(key, 0, 0, 0);

        public void Add(HeapGraph graph, int node) => Tally = new Tally(
            Tally.Key, Tally.Objects + 1, Tally.References + (type.ElementSize == 0 ? 0 : graph.FilledSlotsOf(node)), Tally.Bytes + graph.SizeOf(node));
    }
}
