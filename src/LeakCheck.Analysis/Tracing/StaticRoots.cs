using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Tracing;

/// <summary>The runtime keeps statics in anonymous arrays. This finds the field that a path starts at.</summary>
internal static class StaticRoots
{
    /// <summary>Returns the field, if it can be named, and how many of the path's references lie in those arrays.</summary>
    public static (StaticField? Field, int Length) Find(Snapshot heap, HeapPath path)
    {
        if (path.Root.Label is not null || path.Edges.Count == 0 || heap.TypeOf(path.Root.Node).Name.Display != "object[]")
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
    public static StaticField? Holding(Snapshot heap, int node) => heap.Globals
        .Where(root => root.Kind == RootKind.Statics)
        .SelectMany(root => heap.Graph.EdgesBetween(root.Node, node))
        .Select(edge => At(heap, edge, []))
        .FirstOrDefault(field => field is not null);

    /// <summary>The static fields that refer to an object which passes <paramref name="test"/>.</summary>
    public static IEnumerable<StaticField> Where(Snapshot heap, Func<int, bool> test) => heap.Globals
        .Where(root => root.Kind == RootKind.Statics)
        .SelectMany(root => heap.Graph.StoredEdgesOf(root.Node))
        .Where(edge => test(edge.To))
        .Select(edge => At(heap, edge, []))
        .OfType<StaticField>();

    private static StaticField? At(Snapshot heap, Edge edge, IReadOnlyList<HeapThread> threads) =>
        edge.Slot > 0 ? heap.Runtime.StaticAt(heap.Graph.Image.AddressOf(edge.From) + (8 * (ulong)edge.Slot), threads) : null;
}
