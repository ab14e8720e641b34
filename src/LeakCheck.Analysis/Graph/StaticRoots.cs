namespace LeakCheck.Analysis.Graph;

/// <summary>The runtime keeps statics in anonymous arrays. This finds the field that a path starts at.</summary>
internal static class StaticRoots
{
    /// <summary>
    /// Returns the field, if it can be named, and how many of the path's references lie in those arrays.
    /// </summary>
    public static (StaticField? Field, int Length) Find(HeapSnapshot heap, HeapPath path)
    {
        var isArray = heap.TypeOf(path.Root.Node).Element?.Name.Definition == "System.Object";
        if (path.Root.Source != RootSource.Plain || path.Edges.Count == 0 || !isArray)
            return (null, 0);

        return path.Root.Kind switch
        {
            RootKind.Statics => (At(heap, path.Edges[0], []), 1),
            RootKind.ThreadStatics when path.Edges.Count > 1 => (At(heap, path.Edges[1], [path.Root.Thread!]), 2),

            // Before .NET 9, a plain handle holds each array of thread statics.
            RootKind.Handle when At(heap, path.Edges[0], heap.Threads) is { } field => (field, 1),
            _ => (null, 0),
        };
    }

    /// <summary>A static field that refers to an object directly, or null.</summary>
    public static StaticField? Holding(HeapSnapshot heap, Node node) =>
        Named(heap, Arrays(heap).SelectMany(array => heap.Graph.EdgesBetween(array, node))).FirstOrDefault();

    /// <summary>The static fields that refer to an object which passes <paramref name="test"/>.</summary>
    public static IEnumerable<StaticField> Where(HeapSnapshot heap, Func<Node, bool> test) =>
        Named(heap, Arrays(heap).SelectMany(heap.Graph.StoredEdgesOf).Where(edge => test(edge.To)));

    private static IEnumerable<Node> Arrays(HeapSnapshot heap) =>
        heap.Globals.Where(root => root.Kind == RootKind.Statics).Select(root => root.Node);

    private static IEnumerable<StaticField> Named(HeapSnapshot heap, IEnumerable<Edge> slots) =>
        slots.Select(edge => At(heap, edge, [])).OfType<StaticField>();

    private static StaticField? At(HeapSnapshot heap, Edge edge, IReadOnlyList<HeapThread> threads) => edge.Slot > 0
        ? heap.Runtime.StaticAt(heap.Graph.Image.AddressOf(edge.From) + (8 * (ulong)edge.Slot), threads)
        : null;
}
