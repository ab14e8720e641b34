using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>References that a search treats specially: single ones, or a field in every object of a type.</summary>
internal sealed class EdgeSet(HeapGraph graph)
{
    private readonly HashSet<Edge> edges = [];
    private readonly HashSet<(HeapType, int)> fields = [];

    /// <summary>The objects that a search must watch to notice the single references.</summary>
    public IEnumerable<Node> Targets => edges.Select(edge => edge.To);

    public bool Add(Edge edge) => edges.Add(edge);

    /// <summary>
    /// Adds the reference's field for every object of its type. An array's element stands only for itself.
    /// </summary>
    public bool AddField(Edge edge)
    {
        var type = graph.TypeOf(edge.From);
        if (type.ElementSize != 0 || edge.Slot < 0)
            return Add(edge);

        type.NeedsCare = true;
        return fields.Add((type, edge.Slot));
    }

    public bool Contains(Edge edge) => (edges.Count > 0 && edges.Contains(edge)) || ContainsField(edge);

    private bool ContainsField(Edge edge) =>
        fields.Count > 0 && edge.From.Exists && fields.Contains((graph.TypeOf(edge.From), edge.Slot));
}
