namespace LeakCheck.Analysis.Graph;

/// <summary>A chain of references from a root's object. With no edges, that object is the end.</summary>
internal sealed record HeapPath(Root Root, List<Edge> Edges)
{
    public int End => Edges.Count == 0 ? Root.Node : Edges[^1].To;

    /// <summary>The rest of the path from the source of edge <paramref name="index"/>, under a root of another kind.</summary>
    public HeapPath From(int index, RootKind kind, string label) =>
        new(new Root(kind, index < Edges.Count ? Edges[index].From : End) { Label = label }, Edges[index..]);
}
