using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>The objects of one type that the same fields lead to.</summary>
internal sealed class Place(Place? context, HeapType type, ulong key, Reach reach)
{
    public Place? Context => context;

    public HeapType Type => type;

    public Reach Reach => reach;

    public Tally Tally { get; set; } = new(Places.Mix(key, (ulong)reach), 0, 0, 0) { Reach = reach };
}

/// <summary>
/// Sorts live objects by their <em>place</em>: the fields that lead to them from the nearest static or object of the
/// user's. A place is the same from look to look, whichever index an object has and however long a linked list is.
/// What the round trip leads to is never in one place with what it does not, which keeps other tests' objects apart.
/// </summary>
internal sealed class Places
{
    private readonly HeapSnapshot heap;
    private readonly Dictionary<(Place? Context, ulong Slot, HeapType Type, Reach Reach), Place> children = [];
    private readonly Dictionary<(HeapType Type, Reach Reach), Place> anchors = [];
    private readonly Dictionary<(HeapType Owner, string Method), bool> tests = [];
    private readonly LiveObjects live;
    private readonly Route?[] routes;

    private Places(HeapSnapshot heap, LiveObjects live)
    {
        (this.heap, this.live) = (heap, live);
        routes = new Route?[live.Search.Count];
    }

    public Routes Routes { get; } = new();

    public static Places Sort(HeapSnapshot heap, HeapQuery query)
    {
        var places = new Places(heap, LiveObjects.ForGrowth(heap, heap.Target(query.Source), query.CallerThread));
        foreach (var entry in places.live.Search.Entries().Where(places.live.IsCounted))
            places.Add(entry);

        return places;
    }

    public static ulong Mix(ulong hash, ulong value)
    {
        hash = (hash ^ value) * 0x9E37_79B9_7F4A_7C15;
        return hash ^ (hash >> 29);
    }

    /// <summary>The tallies of all places and all routes.</summary>
    public Tally[] Count() =>
        [.. children.Values.Distinct().Select(place => place.Tally), .. Routes.All.Select(route => route.Tally)];

    /// <summary>The route of an object, or null if it is not counted. It takes a pass over the heap.</summary>
    public Route? RouteOf(Node node) => live.Search.Entries()
        .Where(entry => live.Search.NodeOf(entry) == node)
        .Select(entry => routes[entry.Index])
        .FirstOrDefault();

    private static Reach ReachOf(Root root) => root.Kind switch
    {
        RootKind.Source => Reach.Trip,
        RootKind.Statics or RootKind.ThreadStatics or RootKind.Handle or RootKind.PinnedHandle => Reach.Shared,
        _ => Reach.Elsewhere,
    };

    private void Add(Entry entry)
    {
        var node = live.Search.NodeOf(entry);
        var (outer, holder) = live.Search.ParentOf(entry) is { } parent
            ? (routes[parent.Index], live.Search.NodeOf(parent))
            : (null, Node.None);
        var route = routes[entry.Index] = Routes.Child(outer, Find(entry));
        var size = Filling.Of(heap, node, holder);
        route.Tally = route.Tally.Plus(size);
        route.Place.Tally = route.Place.Tally.Plus(size);
        route.Sample = node;
    }

    private Place Find(Entry entry)
    {
        var node = live.Search.NodeOf(entry);
        var type = heap.TypeOf(node);
        if (live.Search.ParentOf(entry) is not { } parent)
            return Child(null, 0, type, ReachOf(live.Search.RootOf(entry)!));
        if (routes[parent.Index]?.Place is not { } outer)
            return Child(null, 0, type, Reach.Elsewhere);

        // The arrays of statics are pinned, so a slot's address names its field.
        var from = live.Search.NodeOf(parent);
        if (live.Search.RootOf(parent)?.Kind == RootKind.Statics)
        {
            var offset = 8 * (ulong)heap.Graph.EdgesBetween(from, node).First().Slot;
            return Child(null, heap.Graph.Image.AddressOf(from) + offset, type, Reach.Shared);
        }

        var reach = outer.Reach == Reach.Shared && IsWaitingTest(node, type) ? Reach.Elsewhere : outer.Reach;
        var context = outer.Type.Origin == Party.User ? AnchorOf(outer) : outer;
        return Child(context, (ulong)SlotOf(from, outer.Type, node), type, reach);
    }

    /// <summary>A test that awaits a delay hangs from the static timer queue, but shares no variable.</summary>
    private bool IsWaitingTest(Node node, HeapType type)
    {
        if (type.Shape is not (Shape.AsyncBox or Shape.AsyncMethod))
            return false;
        if (StateMachine.In(heap, node)?.Body is not { } body)
            return false;
        if (!tests.TryGetValue((body.Owner, body.Name), out var isTest))
            tests[(body.Owner, body.Name)] = isTest = TestFrameworks.IsAsyncTest(body);
        return isTest;
    }

    private Place AnchorOf(Place place)
    {
        var (type, reach) = (place.Type, place.Reach);
        if (!anchors.TryGetValue((type, reach), out var anchor))
            anchors[(type, reach)] = anchor = new Place(null, type, Mix(1, type.MethodTable), reach);
        return anchor;
    }

    private int SlotOf(Node from, HeapType type, Node to)
    {
        // What a collection contains moves between its fields, as from a queue's tail to its head: they are one place.
        if (type.ElementSize != 0 || type.Shape == Shape.Collection)
            return 0;

        var address = heap.Graph.Image.AddressOf(to);
        foreach (var slot in type.Slots)
        {
            if (heap.Graph.Word(from, slot) == address)
                return slot;
        }

        return 0;
    }

    private Place Child(Place? context, ulong slot, HeapType type, Reach reach)
    {
        if (children.TryGetValue((context, slot, type, reach), out var place))
            return place;

        // A library's list or tree leads from one node to the next, and they are all in the same place.
        place = type.Origin == Party.User || type.IsArray ? null : context;
        while (place is not null && (place.Type != type || place.Reach != reach))
            place = place.Context;

        var key = Mix(Mix(context?.Tally.Key ?? 2, slot), type.MethodTable);
        return children[(context, slot, type, reach)] = place ?? new Place(context, type, key, reach);
    }
}
