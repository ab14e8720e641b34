using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>Lists live objects for the test process: first where each is, then what each is, then their references.</summary>
internal sealed class Census
{
    private readonly Snapshot heap;
    private readonly List<(ulong Address, int Row)> identities = [];
    private readonly List<CensusObject> objects = [];
    private readonly List<CensusEdge> edges = [];
    private readonly Dictionary<(HeapType, int), bool> eventFields = [];

    public Census(Snapshot heap, Query query)
    {
        this.heap = heap;
        var rows = heap.RowsOf(query.Table);
        if (query.Types.Count > 0)
        {
            new TypeFilter(heap, query.Types).LiveInstances().ForEach(node => Add(node, ObjectTraits.None, rows));
            return;
        }

        var live = new LiveObjects(heap, leavesOutRunner: false);
        var entries = Enumerable.Range(0, live.Search.Count).ToArray();
        var nodes = Array.ConvertAll(entries, live.Search.NodeOf);
        Array.Sort(nodes, entries);

        var rooted = live.Roots.Select(root => root.Node).ToHashSet();
        var statics = live.Roots.Where(root => root.Kind == RootKind.Statics).Select(root => root.Node).ToHashSet();
        var invocationLists = nodes.Where(node => heap.TypeOf(node).Shape == Shape.Delegate).Select(node => heap.ObjectField(node, "_invocationList")).ToHashSet();
        for (var i = 0; i < nodes.Length; i++)
        {
            var node = nodes[i];
            var isHandler = heap.TypeOf(node).Shape is Shape.Delegate or Shape.Closure || invocationLists.Contains(node);
            Add(node, (rooted.Contains(node) ? ObjectTraits.Rooted : 0) | (live.IsCounted(entries[i]) ? 0 : ObjectTraits.Own) | (isHandler ? ObjectTraits.PartOfHandler : 0), rows);
            foreach (var edge in heap.Graph.EdgesOf(node))
            {
                var target = Array.BinarySearch(nodes, edge.To);
                edges.Add(new CensusEdge(IsEvent(edge, statics) ? ~target : target));
            }
        }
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

    private void Add(int node, ObjectTraits traits, Dictionary<int, int> rows)
    {
        var address = heap.Graph.Image.AddressOf(node);
        var generation = heap.Graph.Image.SegmentOf(address)?.GenerationOf(address) ?? throw new UnsteadyHeapException("a reference leads outside the heap");
        identities.Add((address, rows.GetValueOrDefault(node, -1)));
        objects.Add(new CensusObject(heap.TypeOf(node).MethodTable, heap.Graph.SizeOf(node), edges.Count, generation, traits));
    }

    private bool IsEvent(Edge edge, HashSet<int> statics)
    {
        if (edge.Slot <= 0 || heap.TypeOf(edge.To).Shape != Shape.Delegate)
            return false;

        // Most delegates in statics are the compiler's cached lambdas, which hold nothing and are costly to name.
        if (statics.Contains(edge.From))
        {
            var target = heap.ObjectField(edge.To, "_target");
            var holdsSomething = heap.ObjectField(edge.To, "_invocationList") != 0 || (target != 0 && target != edge.To && heap.TypeOf(target).Name.Simple != "<>c");
            return holdsSomething && StaticRoots.Find(heap, new HeapPath(new Root(RootKind.Statics, edge.From), [edge])).Field is { } field
                && field.Owner.Code?.EventStoredIn(field.Name) is not null;
        }

        var key = (heap.TypeOf(edge.From), edge.Slot);
        return eventFields.TryGetValue(key, out var isEvent) ? isEvent : eventFields[key] = heap.FieldsOf(edge) is [var only] && MemberSteps.EventOf(only) is not null;
    }
}
