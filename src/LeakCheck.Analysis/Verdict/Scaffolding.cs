using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// Looks through the objects that a test holds without meaning to, such as the delegates that unoptimized code leaves
/// in its frame, and lists what the test really holds. Nothing is marked, so whatever else reaches the same objects
/// still holds all that they refer to.
/// </summary>
internal sealed class Scaffolding(Snapshot heap, TestScope scope, IReadOnlySet<int> subjects, IReadOnlySet<int> carriers)
{
    private readonly HashSet<(int, Within)> expanded = [];
    private readonly HashSet<(int, RootKind)> listed = [];
    private readonly Queue<(Root Held, Within Within)> queue = [];
    private HashSet<int>? carried;

    /// <summary>Whose object refers to the one in hand, which decides whether a collection or array is scaffolding.</summary>
    private enum Within
    {
        Test,

        /// <summary>A place where an array is one that the compiler or the runner made to pass arguments.</summary>
        Arguments,
        Runner,
        Assertion,

        /// <summary>The runtime's frames beneath a resumed test, whose objects go when it unwinds.</summary>
        Resumption,
    }

    /// <summary>What the test holds, in the order found. Its temporaries and its direct references to subjects are <see cref="RootKind.Own"/>.</summary>
    public List<Root> Held { get; } = [];

    /// <summary>A tuple only groups variables, and is boxed when a runner passes it as a row of arguments.</summary>
    public static bool IsBoxedTuple(HeapType type) => type is { Origin: Origin.Library, IsArray: false, Name.Simple: "ValueTuple" };

    /// <param name="isHeldAnyway">Whether a global root leads to an object, which spares a walk through all the runner's.</param>
    public void AddFrames(Func<int, bool> isHeldAnyway)
    {
        foreach (var node in scope.Owned)
            queue.Enqueue((new Root(RootKind.Test, node), Within.Test));
        foreach (var slot in scope.Slots)
            queue.Enqueue((slot with { Kind = RootKind.Test }, WithinFrame(slot)));
        Drain(isHeldAnyway);
    }

    /// <summary>Takes over a reference that is the test's own although a global root leads to its source.</summary>
    public void Add(Edge edge, string label) => Add(edge, label, Within.Arguments);

    /// <summary>The same for a collection of the runner's, whose items are the test's.</summary>
    public void AddItems(Edge edge, string label) => Add(edge, label, Within.Runner);

    private void Add(Edge edge, string label, Within within)
    {
        queue.Enqueue((new Root(RootKind.Test, edge.To) { Via = edge, Label = label }, within));
        Drain(_ => false);
    }

    private void Drain(Func<int, bool> isHeldAnyway)
    {
        while (queue.TryDequeue(out var next))
        {
            var (held, within) = next;
            var type = heap.TypeOf(held.Node);
            if (held.Via?.Slot == Edge.Dependent)
                List(held);
            else if (subjects.Contains(held.Node))
                Held.Add(held with { Kind = RootKind.Own });
            else if (!scope.Owned.Contains(held.Node) && (type.Origin == Origin.TestRunner || within == Within.Resumption) && isHeldAnyway(held.Node))
                List(held with { Kind = RootKind.Runner });
            else if (!IsScaffolding(held.Node, type, within))
                List(held with { Kind = within == Within.Resumption ? RootKind.Stack : held.Via is null && Temporaries.Is(heap, held) ? RootKind.Own : held.Kind });
            else if (expanded.Add((held.Node, within)))
                Expand(held, type, within);
        }
    }

    private void List(Root held)
    {
        if (listed.Add((held.Node, held.Kind)))
            Held.Add(held);
    }

    private void Expand(Root held, HeapType type, Within within)
    {
        foreach (var edge in heap.Graph.EdgesOf(held.Node).Where(edge => edge.Slot != Edge.Loader))
            queue.Enqueue((held with { Node = edge.To, Via = edge }, WithinObject(edge, type, within)));
    }

    private bool IsScaffolding(int node, HeapType type, Within within) =>
        scope.Owned.Contains(node) || (carried ??= FindCarried()).Contains(node) || type.Shape switch
        {
            Shape.Delegate or Shape.Closure or Shape.Iterator => true,
            Shape.AsyncMethod or Shape.AsyncBox => StateMachine.In(heap, node)?.IsFinished != false || StateMachine.IsFinishedTask(heap, node),
            Shape.Task => StateMachine.IsFinishedTask(heap, node),
            Shape.Array => within != Within.Test || type.Element?.Shape == Shape.Task,
            Shape.Collection when type.Name.Simple.StartsWith('<') || within > Within.Arguments => true,
            _ when type.Origin == Origin.Library => within == Within.Resumption || IsCursor(type) || IsBoxedTuple(type) || type.Name.Simple == "TaskCompletionSource"
                || (within == Within.Assertion && (type.Name.Simple is "Lazy" or "Tuple" || type.IsA("System.ValueType"))),
            _ => type.Origin != Origin.User,
        };

    /// <summary>A query or an enumerator, which <c>foreach</c> and LINQ leave behind.</summary>
    private static bool IsCursor(HeapType type) => type.Name.Namespace == "System.Linq" || type.Name.Simple.EndsWith("Enumerator", StringComparison.Ordinal);

    private Within WithinFrame(Root slot)
    {
        if (slot.IsBeneathTest)
            return Within.Resumption;
        if (heap.TypeOf(slot.Node).Shape is not (Shape.Array or Shape.Collection))
            return Within.Test;

        return heap.Runtime.MethodAt(slot.Code) switch
        {
            { Owner.Origin: Origin.TestRunner } => Within.Runner,
            { Owner.Origin: Origin.AssertionLibrary } => Within.Assertion,
            { Owner.Origin: Origin.User, Code: { } code } when !MethodBodies.MayHoldParamsArray(code) => Within.Test,
            _ => Within.Arguments,
        };
    }

    private Within WithinObject(Edge edge, HeapType type, Within within)
    {
        var field = type.Shape is Shape.AsyncBox or Shape.AsyncMethod or Shape.Iterator or Shape.Closure ? heap.FieldsOf(edge).Find(f => f.Name != StateMachine.BoxField) : null;
        return (field?.Owner ?? type) switch
        {
            { Origin: Origin.TestRunner } => Within.Runner,
            { Origin: Origin.AssertionLibrary } => Within.Assertion,
            { Origin: Origin.Library } when within == Within.Resumption => within,
            { Origin: Origin.Library, Shape: Shape.Plain } when within == Within.Assertion => within,

            // What an array of arguments contains is the user's again.
            { Shape: Shape.Array } when within == Within.Arguments || (within == Within.Runner && type.Element?.IsArray == false) => Within.Test,
            { Shape: Shape.Array or Shape.Collection } when within != Within.Test => within,

            // An invocation list, the array inside a collection expression, a params array or a temporary; not a named local.
            { Shape: Shape.Delegate } => heap.FieldsOf(edge) is [{ Name: "_invocationList" }] ? Within.Arguments : Within.Test,
            { Shape: Shape.Collection } when type.Name.Simple.StartsWith('<') => Within.Assertion,
            { Shape: Shape.AsyncMethod or Shape.Iterator or Shape.Closure } owner when field is not null && heap.TypeOf(edge.To).IsArray
                && (field.Name.StartsWith("<>", StringComparison.Ordinal) || owner.Code?.Owner.ParamsNames.Contains(field.Name) == true) => Within.Arguments,
            _ => Within.Test,
        };
    }

    /// <summary>The collections given to <c>AllCollected</c>, their inner parts, and the collections that they are queries over.</summary>
    private HashSet<int> FindCarried()
    {
        var found = carriers.ToHashSet();
        var pending = new Queue<int>(found);
        while (pending.TryDequeue(out var node))
        {
            foreach (var edge in heap.Graph.StoredEdgesOf(node).Where(edge => !subjects.Contains(edge.To)))
            {
                var type = heap.TypeOf(edge.To);
                if ((type.Shape is Shape.Array or Shape.Collection or Shape.Iterator || (type.Origin == Origin.Library && IsCursor(type))) && found.Add(edge.To))
                    pending.Enqueue(edge.To);
            }
        }

        return found;
    }
}
