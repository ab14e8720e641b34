using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// Lists the objects that a delegate captures, looking through closures, boxed values and other delegates.
/// </summary>
internal static class CaptureFinder
{
    /// <summary>
    /// Returns a path for each captured variable, or bound target, whose object is not among those allowed.
    /// </summary>
    public static List<HeapPath> Surplus(HeapSnapshot heap, Root callback, IReadOnlySet<Node> allowed)
    {
        var surplus = new List<HeapPath>();
        var reachedBy = new Dictionary<Node, Edge> { [callback.Node] = default };
        var queue = new Queue<Node>([callback.Node]);
        while (queue.TryDequeue(out var node))
        {
            var edges = heap.Graph.StoredEdgesOf(node).Where(edge => edge.Slot > 0 && !allowed.Contains(edge.To));
            foreach (var edge in edges)
            {
                var (type, isList) = (heap.TypeOf(edge.To), Delegates.IsInvocationList(heap, edge));
                var isCapture = heap.TypeOf(node).Shape != Shape.Delegate || isList || Delegates.IsTarget(heap, edge);
                if (!isCapture || type.IsA("System.String"))
                    continue;

                if (!isList && type.Shape is not (Shape.Delegate or Shape.Closure) && !type.IsA("System.ValueType"))
                {
                    surplus.Add(PathThrough(edge));
                }
                else if (!reachedBy.ContainsKey(edge.To))
                {
                    reachedBy[edge.To] = edge;
                    queue.Enqueue(edge.To);
                }
            }
        }

        return surplus;

        HeapPath PathThrough(Edge last)
        {
            var edges = new List<Edge>();
            for (var edge = last; edge.From.Exists; edge = reachedBy[edge.From])
                edges.Add(edge);
            edges.Reverse();
            return new HeapPath(callback, edges);
        }
    }
}
