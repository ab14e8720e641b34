using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Lists the objects that a delegate captures, looking through closures, boxed values and other delegates.</summary>
internal static class CaptureFinder
{
    /// <summary>Returns a path for each captured variable, or bound target, whose object is not among those allowed.</summary>
    public static List<HeapPath> Surplus(Snapshot heap, Root callback, IReadOnlySet<int> allowed)
    {
        var surplus = new List<HeapPath>();
        var reachedBy = new Dictionary<int, Edge> { [callback.Node] = default };
        var queue = new Queue<int>([callback.Node]);
        while (queue.TryDequeue(out var node))
        {
            foreach (var edge in heap.Graph.StoredEdgesOf(node).Where(edge => edge.Slot > 0 && !allowed.Contains(edge.To)))
            {
                var field = heap.TypeOf(node).Shape == Shape.Delegate ? heap.FieldsOf(edge)[0].Name : null;
                var type = heap.TypeOf(edge.To);
                if (field is not (null or "_target" or "_invocationList") || type.Name.Display == "string")
                    continue;

                if (field == "_invocationList" && !type.IsArray)
                    continue;
                if (field != "_invocationList" && type.Shape is not (Shape.Delegate or Shape.Closure) && !type.IsA("System.ValueType"))
                    surplus.Add(PathThrough(edge));
                else if (reachedBy.TryAdd(edge.To, edge))
                    queue.Enqueue(edge.To);
            }
        }

        return surplus;

        HeapPath PathThrough(Edge last)
        {
            var edges = new List<Edge>();
            for (var edge = last; edge.From != 0; edge = reachedBy[edge.From])
                edges.Add(edge);
            edges.Reverse();
            return new HeapPath(callback, edges);
        }
    }
}
