using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Follows a task's continuations to everything that waits for it, directly or through other tasks.</summary>
internal sealed class AwaitChain(Snapshot heap)
{
    /// <summary>
    /// The last two are generic structs around a continuation. Now and then the runtime cannot name such a field's type,
    /// and so the fields inside it. All the struct's references are followed then, and the others lead to no waiter.
    /// </summary>
    private static readonly string[] ContinuationFields = ["m_continuationObject", "_continuation", "_continuationState", "_valueTaskSource", "<>v__promiseOfValueOrEnd"];

    private readonly HashSet<int> seen = [];

    /// <summary>The <c>async</c> methods that wait.</summary>
    public List<StateMachine> Methods { get; } = [];

    /// <summary>The events that blocked threads wait on. Such a thread has its event on its stack.</summary>
    public HashSet<int> Signals { get; } = [];

    public void Follow(int task)
    {
        var queue = new Queue<int>(Next(task));
        while (queue.TryDequeue(out var node))
        {
            if (!seen.Add(node))
                continue;

            if (heap.TypeOf(node).IsA("System.Threading.ManualResetEventSlim"))
                Signals.Add(node);
            else if (heap.TypeOf(node).Shape == Shape.AsyncBox && StateMachine.In(heap, node) is { } method)
                Methods.Add(method);
            foreach (var next in Next(node))
                queue.Enqueue(next);
        }
    }

    private IEnumerable<int> Next(int node)
    {
        var type = heap.TypeOf(node);
        var edges = heap.Graph.StoredEdgesOf(node).Where(edge => edge.Slot > 0);
        return (type.Shape switch
        {
            Shape.Array or Shape.Collection => edges,
            Shape.Delegate => edges.Where(edge => Name(edge) == "_target"),

            // An async iterator keeps its reader's continuation in its own state machine.
            Shape.AsyncBox => edges.Where(edge => ContinuationFields.Contains(Name(edge)) || heap.TypeOf(edge.To).Shape == Shape.Iterator && Name(edge) == StateMachine.BoxField),
            Shape.Task or Shape.Iterator => edges.Where(edge => ContinuationFields.Contains(Name(edge))),
            Shape.Plain when type.Origin == Origin.Library => edges.Where(edge => Name(edge) is "m_action" or "m_task" or "m_completer" or "_continuation"),
            _ => [],
        }).Select(edge => edge.To);
    }

    private string? Name(Edge edge) => heap.FieldsOf(edge).LastOrDefault()?.Name;
}
