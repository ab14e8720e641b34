using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>Lists live objects for the test process: where each is, then what each is, then their references.</summary>
internal sealed class Census
{
    private readonly HeapSnapshot heap;
    private readonly Dictionary<Node, int> rows;
    private readonly List<(ulong Address, int Row)> identities = [];
    private readonly List<CensusObject> objects = [];
    private readonly List<CensusEdge> edges = [];
    private readonly Dictionary<(HeapType, int), bool> eventFields = [];

    private Census(HeapSnapshot heap, HandleTable table) => (this.heap, rows) = (heap, heap.RowsOf(table));

    public static Census Take(HeapSnapshot heap, HeapQuery query)
    {
        var census = new Census(heap, query.Table);
        if (query.Types.Count > 0)
            new TypeFilter(heap, query.Types).LiveInstances().ForEach(node => census.Add(node, ObjectTraits.None));
        else
            census.AddAll();
        return census;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(objects.Count);
        for (var i = 0; i < objects.Count; i++)
        {
            writer.Write(identities[i].Address);
            writer.Write(identities[i].Row);
            writer.Write(objects[i].Generation);
            writer.Write(objects[i].Traits.HasFlag(ObjectTraits.Own));
        }

        writer.WriteStructs<CensusObject>(CollectionsMarshal.AsSpan(objects));
        writer.WriteStructs<CensusEdge>(CollectionsMarshal.AsSpan(edges));
    }

    private void AddAll()
    {
        var live = LiveObjects.All(heap);
        var entries = live.Search.Entries().OrderBy(entry => live.Search.NodeOf(entry).Index).ToArray();
        var nodes = Array.ConvertAll(entries, live.Search.NodeOf);
        var indexes = Array.ConvertAll(nodes, node => node.Index);

        var rooted = live.Search.Roots.Select(root => root.Node).ToHashSet();
        var statics = heap.Globals.Where(root => root.Kind == RootKind.Statics).Select(root => root.Node).ToHashSet();
        var delegates = nodes.Where(node => heap.TypeOf(node).Shape == Shape.Delegate);
        var invocationLists = delegates.Select(node => Delegates.InvocationListOf(heap, node)).ToHashSet();
        for (var i = 0; i < nodes.Length; i++)
        {
            var (node, traits) = (nodes[i], ObjectTraits.None);
            if (rooted.Contains(node))
                traits |= ObjectTraits.Rooted;
            if (!live.IsCounted(entries[i]))
                traits |= ObjectTraits.Own;
            if (heap.TypeOf(node).Shape is Shape.Delegate or Shape.Closure || invocationLists.Contains(node))
                traits |= ObjectTraits.PartOfHandler;

            Add(node, traits);
            foreach (var edge in heap.Graph.EdgesOf(node))
            {
                var target = Array.BinarySearch(indexes, edge.To.Index);
                edges.Add(new CensusEdge(IsEvent(edge, statics) ? ~target : target));
            }
        }
    }

    private void Add(Node node, ObjectTraits traits)
    {
        var address = heap.Graph.Image.AddressOf(node);
        var generation = heap.Graph.Image.SegmentOf(address)?.GenerationOf(address)
            ?? throw new UnsteadyHeapException("a reference leads outside the heap");
        var (type, size) = (heap.TypeOf(node), heap.Graph.SizeOf(node));
        identities.Add((address, rows.GetValueOrDefault(node, -1)));
        objects.Add(new CensusObject(type.MethodTable, size, edges.Count, generation, traits));
    }

    private bool IsEvent(Edge edge, HashSet<Node> statics)
    {
        if (edge.Slot <= 0 || heap.TypeOf(edge.To).Shape != Shape.Delegate)
            return false;
        if (statics.Contains(edge.From))
            return HoldsSomething(edge.To) && IsStaticEvent(edge);

        var key = (heap.TypeOf(edge.From), edge.Slot);
        if (!eventFields.TryGetValue(key, out var isEvent))
            eventFields[key] = isEvent = heap.FieldsOf(edge) is [var only] && only.Event is not null;
        return isEvent;
    }

    /// <summary>Most delegates in statics are cached lambdas, which hold nothing and are costly to name.</summary>
    private bool HoldsSomething(Node handler)
    {
        var target = Delegates.TargetOf(heap, handler);
        var hasTarget = target.Exists && target != handler && heap.TypeOf(target).Name.Simple != "<>c";
        return hasTarget || Delegates.InvocationListOf(heap, handler).Exists;
    }

    private bool IsStaticEvent(Edge edge)
    {
        var field = StaticRoots.Find(heap, new HeapPath(new Root(RootKind.Statics, edge.From), [edge])).Field;
        return field?.Owner.Code?.EventStoredIn(field.Name) is not null;
    }
}
