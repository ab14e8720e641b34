using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>The objects of one type that the same fields lead to.</summary>
internal sealed class Place(Place? context, HeapType type, ulong key)
{
    public Place? Context => context;

    public HeapType Type => type;

    public Tally Tally { get; set; } = new(key, 0, 0, 0);
}

/// <summary>
/// Sorts live objects by their <em>place</em>: the fields that lead to them from the nearest static or object of the
/// user's. A place is the same from look to look, whichever index an object has and however long a linked list is.
/// </summary>
internal sealed class Places
{
    private readonly Snapshot heap;
    private readonly Dictionary<(Place? Context, ulong Slot, HeapType Type), Place> children = [];
    private readonly Dictionary<HeapType, Place> anchors = [];
    private readonly LiveObjects live;
    private readonly Route?[] routes;

    public Places(Snapshot heap)
    {
        this.heap = heap;
        live = new LiveObjects(heap, leavesOutRunner: true);
        routes = new Route?[live.Search.Count];
        for (var entry = 0; entry < routes.Length; entry++)
        {
            if (live.IsCounted(entry))
                Add(entry);
        }
    }

    public Routes Routes { get; } = new();

    /// <param name="only">The places and routes of interest, or none for all.</param>
    public Tally[] Count(Tally[] only)
    {
        var keys = only.Select(tally => tally.Key).ToHashSet();
        var tallies = children.Values.Distinct().Select(place => place.Tally).Concat(Routes.All.Select(route => route.Tally));
        return [.. tallies.Where(tally => keys.Count == 0 || keys.Contains(tally.Key))];
    }

    public static ulong Mix(ulong hash, ulong value)
    {
        hash = (hash ^ value) * 0x9E37_79B9_7F4A_7C15;
        return hash ^ (hash >> 29);
    }

    private void Add(int entry)
    {
        var (node, parent) = (live.Search.NodeOf(entry), live.Search.ParentOf(entry));
        var route = routes[entry] = Routes.Child(parent < 0 ? null : routes[parent], Find(entry));
        var size = Filling.Of(heap, node, parent < 0 ? 0 : live.Search.NodeOf(parent));
        (route.Tally, route.Place.Tally, route.Sample) = (route.Tally.Plus(size), route.Place.Tally.Plus(size), node);
    }

    private Place Find(int entry)
    {
        var (node, parent) = (live.Search.NodeOf(entry), live.Search.ParentOf(entry));
        var type = heap.TypeOf(node);
        if (parent < 0 || routes[parent]?.Place is not { } outer)
            return Child(null, 0, type);

        // The arrays of statics are pinned, so a slot's address names its field.
        var from = live.Search.NodeOf(parent);
        if (live.Search.ParentOf(parent) is var root and < 0 && live.Roots[~root].Kind == RootKind.Statics)
            return Child(null, heap.Graph.Image.AddressOf(from) + (8 * (ulong)heap.Graph.EdgesBetween(from, node).First().Slot), type);

        if (outer.Type.Origin == Origin.User)
            outer = anchors.TryGetValue(outer.Type, out var anchor) ? anchor : anchors[outer.Type] = new Place(null, outer.Type, Mix(1, outer.Type.MethodTable));
        return Child(outer, (ulong)SlotOf(from, outer.Type, node), type);
    }

    private int SlotOf(int from, HeapType type, int to)
    {
        var address = heap.Graph.Image.AddressOf(to);

        // What a collection contains moves between its fields, as from a queue's tail to its head, so they are one place.
        foreach (var slot in type.ElementSize == 0 && type.Shape != Shape.Collection ? type.Slots : [])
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
}
