using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Finds a way from an object back to itself, through a delegate if there is one.</summary>
internal sealed class CycleFinder(Inquiry inquiry, Root start)
{
    private const int MostDetours = 16;

    private readonly HeapSnapshot heap = inquiry.Heap;

    public HeapPath? Find()
    {
        var outward = Outward();
        if (outward.Paths() is not [var home])
            return null;

        var shortest = Whole(home);
        return shortest.Edges.Exists(edge => IsDelegate(edge.From)) ? shortest : Detour(outward.Search) ?? shortest;
    }

    private HeapPath? Detour(Search outward)
    {
        var entries = outward.Entries().Where(entry => IsDelegate(outward.NodeOf(entry)));
        var delegates = entries.ToDictionary(outward.NodeOf);
        for (var tries = 0; tries < MostDetours && delegates.Count > 0; tries++)
        {
            if (SurveyFrom(delegates.Keys).Paths() is not [var back])
                return null;

            // The same search numbers its entries the same way each time.
            List<Edge> cycle = [.. Whole(Outward().PathTo(delegates[back.Root.Node])).Edges, .. back.Edges];

            // A delegate that only leads back to an object already passed is on some other cycle.
            if (cycle.DistinctBy(edge => edge.From).Count() == cycle.Count)
                return new HeapPath(start, cycle);
            delegates.Remove(back.Root.Node);
        }

        return null;
    }

    private IEnumerable<Edge> FirstEdges() => heap.Graph.EdgesOf(start.Node).Where(inquiry.Counts);

    private Survey Outward() =>
        SurveyFrom(FirstEdges().Select(edge => edge.To).Where(node => heap.TypeOf(node).Origin != Party.TestRunner));

    private Survey SurveyFrom(IEnumerable<Node> sources)
    {
        inquiry.Sources = [.. sources.Select(node => new Root(RootKind.Source, node))];
        return Survey.Run(inquiry);
    }

    private HeapPath Whole(HeapPath rest) =>
        new(start, [FirstEdges().First(edge => edge.To == rest.Root.Node), .. rest.Edges]);

    private bool IsDelegate(Node node) => heap.TypeOf(node).Shape == Shape.Delegate;
}
