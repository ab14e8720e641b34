using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Spells a path field by field, with the names that a debugger shows.</summary>
internal static class RawPaths
{
    public static List<string> Of(HeapSnapshot heap, HeapPath path)
    {
        var (root, length) = RootSteps.Describe(heap, path);
        var lines = new List<string> { $"{root.Description}: {heap.TypeOf(root.Node)}" };
        foreach (var (edge, skipped, _) in Links.Shorten(heap, path.Edges[length..]))
        {
            if (skipped > 0)
                lines.Add(FormattableString.Invariant($"… {skipped:N0} more"));
            lines.Add($"{Name(heap, edge)}: {heap.TypeOf(edge.To)}");
        }

        return lines;
    }

    private static string Name(HeapSnapshot heap, Edge edge)
    {
        var type = heap.TypeOf(edge.From);
        var fields = string.Concat(heap.FieldsOf(edge).Select(field => "." + field.Name));
        return edge.Slot switch
        {
            Edge.Dependent => "(dependent handle)",
            Edge.Loader => "(collectible type)",
            Edge.LoadContext => "(load context)",
            _ when type.IsArray => FormattableString.Invariant($"[{IndexOf(edge, type)}]{fields}"),
            _ => fields,
        };
    }

    private static long IndexOf(Edge element, HeapType array) =>
        ((element.Slot * 8L) - array.BaseSize + 8) / array.ElementSize;
}
