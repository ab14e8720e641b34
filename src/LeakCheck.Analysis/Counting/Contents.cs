using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Counting;

/// <summary>Finds the user's objects in a collection's node or a delegate, which they would not recognize.</summary>
internal static class Contents
{
    /// <summary>Enough for a node, its delegate, and that delegate's nested closures.</summary>
    private const int MostReferences = 4;

    /// <summary>The references that lead to each such object, the nearest first. Any other object has none.</summary>
    public static IEnumerable<List<Edge>> Of(HeapSnapshot heap, Node wrapper)
    {
        var isWrapper = heap.TypeOf(wrapper).Shape is Shape.Collection or Shape.Delegate;
        return isWrapper ? Paths(heap, wrapper, MostReferences).OrderBy(path => path.Count) : [];
    }

    private static IEnumerable<List<Edge>> Paths(HeapSnapshot heap, Node from, int most) =>
        heap.Graph.StoredEdgesOf(from).SelectMany(edge => heap.TypeOf(edge.To) switch
        {
            { Origin: Party.User, Shape: Shape.Plain } => [[edge]],
            { Shape: Shape.Delegate or Shape.Closure } when most > 1 =>
                Paths(heap, edge.To, most - 1).Select(rest => rest.Prepend(edge).ToList()),
            _ => [],
        });
}
