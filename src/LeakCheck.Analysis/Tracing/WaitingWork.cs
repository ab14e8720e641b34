using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Tracing;

/// <summary>
/// A path that leaves a timer, a registration or a task through its state or its execution context passes none of the
/// user's code. What that work will call is then the only way to tell which one it is.
/// </summary>
internal static class WaitingWork
{
    public static Step Name(HeapSnapshot heap, Step step)
    {
        if (!step.Has(StepTraits.Work))
            return step;

        // The step ends at the work when its context is next, and just beyond it when the state is.
        var atEnd = heap.TypeOf(step.Node).Origin == Party.Library ? MethodOf(heap, step.Node) : null;
        if ((atEnd ?? MethodOf(heap, step.Edges[^1].From)) is not { } work)
            return step;

        return step with
        {
            Description = $"{step.Description} that calls {work.Phrase}",
            Identity = $"{step.Identity} {work.Source.Identity}",
            Method = work,
            Location = work.Code?.Start,
        };
    }

    private static HeapMethod? MethodOf(HeapSnapshot heap, Node work)
    {
        if (StateMachine.In(heap, work) is { } machine)
            return machine.Body;
        if (heap.TypeOf(work).IsArray)
            return null;

        return heap.Graph.StoredEdgesOf(work)
            .Where(edge => heap.TypeOf(edge.To).Shape == Shape.Delegate)
            .Select(edge => Delegates.MethodOf(heap, edge.To))
            .FirstOrDefault(method => method?.Owner.Origin == Party.User);
    }
}
