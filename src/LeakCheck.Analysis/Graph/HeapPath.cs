namespace LeakCheck.Analysis.Graph;

/// <summary>A chain of references from a root's object. With no edges, that object is the end.</summary>
internal sealed record HeapPath(Root Root, List<Edge> Edges)
{
    public Node End => Edges.Count == 0 ? Root.Node : Edges[^1].To;

    /// <summary>
    /// The rest of the path from the source of edge <paramref name="index"/>, under a root of another kind.
    /// </summary>
    public HeapPath From(int index, RootKind kind, RootSource source, string? name = null)
    {
        var start = index < Edges.Count ? Edges[index].From : End;
        return new HeapPath(new Root(kind, start) { Source = source, Name = name }, Edges[index..]);
    }
}
