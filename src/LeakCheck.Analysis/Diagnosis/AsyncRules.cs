using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>The rule for an <c>async</c> method that has not ended.</summary>
internal static class AsyncRules
{
    public static Finding? UnfinishedMethod(Trail trail, int at)
    {
        var step = trail.Steps[at];
        if (step.Role != Role.Suspended)
            return null;
        if (FSharpCode.IsClosure(trail.Heap.TypeOf(step.Node)))
            return Blame(trail, at, "waiting") with { Finishes = TaskBefore(trail, at) };
        if (StateMachine.In(trail.Heap, step.Node) is not { IsFinished: false } machine)
            return null;

        var box = machine.Box(trail.Heap);
        if (machine.Type.Shape == Shape.Iterator && !box.Exists)
            return null;

        return Blame(trail, at, machine.State >= 0 ? "waiting at an await" : "running") with { Finishes = box };
    }

    /// <summary>In F#, the task that stands for a block leads to the closure of its remaining statements.</summary>
    private static Node TaskBefore(Trail trail, int at) => trail.Steps[at - 1].Edges
        .Select(edge => edge.From)
        .LastOrDefault(node => trail.Heap.TypeOf(node).Shape == Shape.AsyncBox);

    private static Finding Blame(Trail trail, int at, string state)
    {
        var step = trail.Steps[at];
        var finding = trail.Blame(
            at,
            LeakKind.PendingTask,
            $"is held by {step.Reference}, which is still {state}",
            $"make the awaited task finish: cancel it {trail.WhenDone(at)}, or complete it on every path. "
                + $"If the work must go on, let it hold the {trail.Kept(at)} weakly.");
        return finding with { Blamed = step.Method?.Source.Display, Removed = at + 1 };
    }
}
