using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Finds a way from an object back to itself, through a delegate if there is one.</summary>
internal sealed class CycleFinder(Inquiry inquiry, Root start)
{
    private const int MostDetours = 16;

    private readonly Snapshot heap = inquiry.Heap;

    public HeapPath? Find()
    {
        var outward = Outward();
        if (outward.Holds().Count == 0)
            return null;

        var shortest = Whole(outward.PathTo(start.Node));
        if (shortest.Edges.Exists(edge => IsDelegate(edge.From)))
            return shortest;

        var search = outward.Search;
        var delegates = Enumerable.Range(0, search.Count).Where(entry => IsDelegate(search.NodeOf(entry))).ToDictionary(search.NodeOf);
        for (var tries = 0; tries < MostDetours && delegates.Count > 0; tries++)
        {
            var homeward = Search(delegates.Keys);
            if (homeward.Holds().Count == 0)
                break;

            // The same search numbers its entries the same way each time.
            var back = homeward.PathTo(start.Node);
            List<Edge> cycle = [.. Whole(Outward().PathToEntry(delegates[back.Root.Node])).Edges, .. back.Edges];

            // A delegate that only leads back to an object already passed is on some other cycle.
            if (cycle.DistinctBy(edge => edge.From).Count() == cycle.Count)
                return new HeapPath(start, cycle);
            delegates.Remove(back.Root.Node);
        }

        return shortest;
    }

    private IEnumerable<Edge> FirstEdges() => heap.Graph.EdgesOf(start.Node).Where(edge => !inquiry.Severed.Contains(edge));

    private Survey Outward() => Search(FirstEdges().Select(edge => edge.To).Where(node => heap.TypeOf(node).Origin != Origin.TestRunner));

    private Survey Search(IEnumerable<int> from)
    {
        inquiry.Sources = [.. from.Select(node => new Root(RootKind.Source, node))];
        return new Survey(inquiry);
    }

    private HeapPath Whole(HeapPath rest) => new(start, [FirstEdges().First(edge => edge.To == rest.Root.Node), .. rest.Edges]);

    private bool IsDelegate(int node) => heap.TypeOf(node).Shape == Shape.Delegate;
}
