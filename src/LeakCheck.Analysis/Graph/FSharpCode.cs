using LeakCheck.Model;

namespace LeakCheck.Analysis.Graph;

/// <summary>
/// In F# a function is its own closure, with no delegate before it, and a <c>task</c> or <c>async</c> that waits is the
/// closure of its remaining statements. FSharp.Core wraps both in closures and parts of its own.
/// </summary>
internal static class FSharpCode
{
    public static bool IsClosure(HeapType type) =>
        type.Shape == Shape.Closure && FSharpNames.IsGenerated(type.Code?.StoredName ?? "");

    /// <summary>Whether it is one of FSharp.Core's, and only leads on to the user's closures and variables.</summary>
    public static bool IsWrapper(HeapType type) => IsCore(type) && type.Shape == Shape.Closure;

    /// <summary>The wrappers that are not generated types.</summary>
    public static bool IsPart(HeapType type) =>
        IsCell(type) || IsResumption(type) || (IsCore(type) && FSharpNames.IsAsyncPart(type.Name.Simple));

    public static bool IsResumption(HeapType type) =>
        IsCore(type) && type.Lineage().Any(level => FSharpNames.IsResumption(level.Name.Simple));

    /// <summary>Whether a method is the loop in which the closures of an <c>async</c> block run.</summary>
    public static bool ResumesAsync(HeapMethod method) =>
        IsCore(method.Owner) && method.Owner.Name.Simple == FSharpNames.AsyncLoop;

    /// <summary>The method with a closure's statements.</summary>
    public static HeapMethod BodyOf(HeapType closure)
    {
        var body = closure.Code?.Methods.FirstOrDefault(method => !method.IsConstructor);
        return new HeapMethod(closure, body?.Name ?? "Invoke", body);
    }

    /// <summary>
    /// Whether a reference only hands a call on, or leads into a cell, so that a trace has nothing to show.
    /// </summary>
    public static bool IsLink(HeapSnapshot heap, Edge edge)
    {
        var (from, to) = (heap.TypeOf(edge.From), heap.TypeOf(edge.To));
        if (edge.Slot <= 0 || IsCell(from))
            return edge.Slot > 0;

        var toFunction = IsClosure(to) || (IsWrapper(to) && (!IsCell(to) || from.Origin != Party.User));
        if (from.Shape == Shape.Delegate)
            return toFunction;

        var handsOn = IsClosure(from) || IsWrapper(from) || (IsCore(from) && FSharpNames.IsEvent(from.Name.Simple));
        return handsOn && (toFunction || to.Shape == Shape.Delegate);
    }

    /// <summary>
    /// Whether a task is the one with which an <c>async</c> block awaits another, or is its entry in that.
    /// </summary>
    public static bool AwaitsForAsync(HeapSnapshot heap, Node node)
    {
        var task = heap.TypeOf(node).Shape == Shape.Task ? node : heap.ObjectField(node, RuntimeNames.ContinuationTask);
        var action = heap.ObjectField(task, RuntimeNames.TaskAction);
        var target = !action.Exists ? Node.None : Delegates.TargetOf(heap, action);
        return target.Exists && IsWrapper(heap.TypeOf(target));
    }

    /// <summary>The user's closures with which some waiting tasks go on, the nearest first.</summary>
    public static IEnumerable<HeapMethod> ResumedBy(HeapSnapshot heap, IEnumerable<Node> waiting)
    {
        var seen = waiting.ToHashSet();
        var pending = new Queue<Node>(seen);
        while (pending.TryDequeue(out var node))
        {
            if (IsClosure(heap.TypeOf(node)) && heap.TypeOf(node).Origin == Party.User)
                yield return BodyOf(heap.TypeOf(node));

            var targets = heap.Graph.StoredEdgesOf(node).Select(edge => edge.To).Except(seen).ToList();
            foreach (var next in targets.Where(target => LeadsOn(heap.TypeOf(target))))
            {
                seen.Add(next);
                pending.Enqueue(next);
            }
        }

        static bool LeadsOn(HeapType type) => type.Shape == Shape.Delegate || IsClosure(type) || IsWrapper(type);
    }

    public static bool IsCollection(HeapType type) => type.Name.Namespace == FSharpNames.Collections && IsCore(type);

    public static bool IsCell(HeapType type) => IsCore(type) && FSharpNames.IsCell(type.Name.Simple);

    private static bool IsCore(HeapType type) =>
        type is { Origin: Party.Library, Code.Module.AssemblyName: FSharpNames.CoreAssembly };
}
