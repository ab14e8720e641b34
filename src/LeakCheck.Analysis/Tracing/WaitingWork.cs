using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Tracing;

/// <summary>
/// A path that leaves a timer, a registration or a task through its state or its execution context passes none of the
/// user's code. What that work will call is then the only way to tell which one it is.
/// </summary>
internal static class WaitingWork
{
    public static Step Name(Snapshot heap, Step step)
    {
        if (step.Mechanism != Mechanism.Timer && step.Mechanism != Mechanism.Cancellation && step.Mechanism != Mechanism.ThreadPool && step.Identity != Mechanism.Task.Id)
            return step;

        // The step ends at the work when its context is next, and just beyond it when the state is.
        var work = heap.TypeOf(step.Node).Origin == Origin.Library && MethodOf(heap, step.Node) is { } atEnd ? atEnd : MethodOf(heap, step.Edges[^1].From);
        return work is null ? step : step with
        {
            Description = $"{step.Description} that calls {Callee(work)}",
            Identity = $"{step.Identity} {work.Source.Identity}",
            Method = work,
            Location = work.Code?.Start,
        };
    }

    /// <summary>How a sentence refers to a method.</summary>
    public static string? Callee(HeapMethod? method) => method?.Source is { IsLambda: false, LocalFunction: null } or null ? method?.Source.Display : $"the {method.Source.Display}";

    private static HeapMethod? MethodOf(Snapshot heap, int work)
    {
        if (StateMachine.In(heap, work) is { } machine)
            return MemberSteps.Suspended(machine).Method;

        return heap.TypeOf(work).IsArray ? null : heap.Graph.StoredEdgesOf(work)
            .Where(edge => heap.TypeOf(edge.To).Shape == Shape.Delegate)
            .Select(edge => MemberSteps.MethodOf(heap, edge.To))
            .FirstOrDefault(method => method?.Owner.Origin == Origin.User);
    }
}
