using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Follows a task's continuations to everything that waits for it, directly or through other tasks.</summary>
internal sealed class AwaitChain(HeapSnapshot heap)
{
    /// <summary>
    /// The last two are generic structs around a continuation. Now and then the runtime cannot name such a field's
    /// type, and so the fields inside it. All the struct's references are followed then, and the others lead to no
    /// waiter.
    /// </summary>
    private static readonly string[] ContinuationFields =
    [
        RuntimeNames.TaskContinuations, RuntimeNames.Continuation, RuntimeNames.ContinuationState,
        RuntimeNames.BoxSource, "<>v__promiseOfValueOrEnd",
    ];

    private readonly HashSet<Node> seen = [];

    /// <summary>The <c>async</c> methods that wait.</summary>
    public List<StateMachine> Methods { get; } = [];

    /// <summary>The events that blocked threads wait on. Such a thread has its event on its stack.</summary>
    public HashSet<Node> Signals { get; } = [];

    /// <summary>The tasks and continuations that tie waiting runtime-async methods together.</summary>
    public HashSet<Node> Links { get; } = [];

    public void Follow(Node task) => Visit(Next(task));

    /// <summary>Adds objects that are known to wait, and whatever waits for them.</summary>
    public void Visit(IEnumerable<Node> waiters)
    {
        var queue = new Queue<Node>(waiters);
        while (queue.TryDequeue(out var node))
        {
            var isNew = seen.Add(node);
            if (!isNew)
                continue;

            Note(node);
            foreach (var next in Next(node))
                queue.Enqueue(next);
        }
    }

    private void Note(Node node)
    {
        var type = heap.TypeOf(node);
        if (type.IsA("System.Threading.ManualResetEventSlim"))
            Signals.Add(node);
        else if (type.Shape is Shape.AsyncBox or Shape.AsyncMethod && StateMachine.In(heap, node) is { } method)
            Methods.Add(method);
        else if (RuntimeAsync.IsContinuation(type) || RuntimeAsync.IsTask(type))
            Links.Add(node);
        else if (FSharpCode.AwaitsForAsync(heap, node))
            Links.Add(node);
    }

    private IEnumerable<Node> Next(Node node) => heap.Graph.StoredEdgesOf(node)
        .Where(edge => edge.Slot > 0 && LeadsToWaiter(edge))
        .Select(edge => edge.To)
        .Concat(RuntimeAsync.ChainOf(heap, node).Take(1));

    private bool LeadsToWaiter(Edge edge)
    {
        var (type, name) = (heap.TypeOf(edge.From), heap.FieldsOf(edge).LastOrDefault()?.Name);
        return type.Shape switch
        {
            Shape.Array or Shape.Collection => true,
            Shape.Delegate => Delegates.IsTarget(heap, edge),

            // An async iterator keeps its reader's continuation in its own state machine.
            Shape.AsyncBox when name == StateMachine.BoxField => heap.TypeOf(edge.To).Shape == Shape.Iterator,
            Shape.AsyncBox or Shape.Task or Shape.Iterator => ContinuationFields.Contains(name),
            _ when RuntimeAsync.IsContinuation(type) => IsChainLink(edge, name),
            Shape.Plain when type.Origin == Party.Library =>
                name is RuntimeNames.TaskAction or RuntimeNames.ContinuationTask or RuntimeNames.Continuation,
            _ => false,
        };
    }

    private bool IsChainLink(Edge edge, string? name) =>
        name is RuntimeNames.ContinuationCaller or RuntimeNames.ChainTask
        && RuntimeAsync.VariableAt(heap, edge) is null;
}
