using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules for work that has not ended: timers, cancellation, tasks and the values that flow with them.</summary>
internal static class WorkRules
{
    public static Finding? Timer(Trail trail, int at)
    {
        if (!trail.Is(at, Mechanism.Timer))
            return null;

        var held = trail[at + 1]?.Role == Role.Handler ? "held by" : "the state of";
        if (!trail.Steps[at].Edges.Any(edge => (trail.Heap.Int32Field(edge.From, "_canceled") & 0xFF) > 0))
            return new Finding(LeakKind.Timer, trail.Cause(at, $"is {held} a timer{trail.Calling(at)}"), $"dispose the timer when the {trail.Kept(at)} is done.", at);

        var member = trail[at - 1] is { Role: Role.Member } holder ? holder.Reference : null;
        return new Finding(
            LeakKind.Timer,
            trail.Cause(at, $"is {held} a disposed timer{trail.Of(at, "in")}"),
            $"a timer keeps its callback and state after Dispose, so {(member is null ? "let go of it too" : $"clear {member} too")}.",
            member is null ? at : at - 1)
        {
            Removed = at,
        };
    }

    public static Finding? Cancellation(Trail trail, int at)
    {
        if (!trail.Is(at, Mechanism.Cancellation))
            return null;

        var token = trail.Of(at, "in") is { Length: > 0 } member ? $"the token{member}" : "a token that outlives it";
        var isLinked = trail.Passes(at, "Linked") || (at == trail.Last && trail.TypeAt(at).StartsWith("linked", StringComparison.Ordinal));
        return isLinked
            ? new Finding(
                LeakKind.CancellationRegistration,
                at == trail.Last && !trail.Passes(at, "Linked") ? $"it is linked to {token}" : trail.Cause(at, $"is registered with a source that is linked to {token}"),
                "dispose the source that CreateLinkedTokenSource returned. Until then the token that it is linked to holds it.",
                at)
            : new Finding(
                LeakKind.CancellationRegistration,
                trail.Cause(at, $"is registered with {token}"),
                $"keep the registration that Register returns and dispose it when the {trail.Kept(at)} is done.",
                at);
    }

    public static Finding? AsyncMethod(Trail trail, int at)
    {
        if (trail.Steps[at] is not { Role: Role.Suspended } step || StateMachine.In(trail.Heap, step.Node) is not { IsFinished: false } machine
            || (machine.Type.Shape == Shape.Iterator && machine.Box(trail.Heap) == 0))
        {
            return null;
        }

        return new Finding(
            LeakKind.PendingTask,
            trail.Cause(at, $"is held by {step.Reference}, which is still {(machine.State >= 0 ? "waiting at an await" : "running")}"),
            $"make the awaited task finish: cancel it when the {trail.Kept(at)} is done, or complete it on every path. If the work must go on, let it hold the {trail.Kept(at)} weakly.",
            at)
        {
            Blamed = step.Method?.Source.Display,
            Removed = at + 1,
            Finishes = machine.Box(trail.Heap),
        };
    }

    /// <summary>A thread refers to the task that it is running.</summary>
    public static Finding? RunningTask(Trail trail, int at) => at != 1 || trail.Steps[0].Identity != RootSteps.Thread || !trail.Is(1, Mechanism.Task) || trail.Is(2, Mechanism.AsyncLocal) ? null : new Finding(
        LeakKind.ThreadStack,
        trail.Cause(at, $"is in use by a running task{trail.Calling(at)}"),
        RootRules.StopWork(trail),
        at)
    {
        Blamed = trail[2]?.Method?.Source.Display ?? "a running task",
    };

    public static Finding? RegisteredWait(Trail trail, int at) => !trail.Is(at, Mechanism.Wait) ? null : new Finding(
        LeakKind.Subscription,
        trail.Cause(at, $"is held by a registered wait{trail.Calling(at)}"),
        $"keep the handle that RegisterWaitForSingleObject returns, and call its Unregister when the {trail.Kept(at)} is done.",
        at)
    {
        Blamed = $"registered wait{trail.Calling(at)}",
    };

    public static Finding? Continuation(Trail trail, int at) =>
        trail.Steps[at].Identity == Mechanism.Task.Id && trail[at + 1]?.Role != Role.Suspended && !trail.Is(at + 1, Mechanism.AsyncLocal)
            ? new Finding(
                LeakKind.PendingTask,
                trail.Cause(at, $"is held by a task{trail.Of(at, "in")} that has not finished"),
                $"complete or cancel the task when the {trail.Kept(at)} is done, or give the continuation a cancellation token.",
                at)
            : null;

    public static Finding? QueuedWork(Trail trail, int at) => !trail.Is(at, Mechanism.ThreadPool) ? null : new Finding(
        LeakKind.PendingTask,
        trail.Cause(at, "is held by work that the thread pool has not run yet"),
        "wait for the work before the check, or raise LeakOptions.Timeout.",
        at);

    public static Finding? AsyncLocal(Trail trail, int at)
    {
        if (!trail.Is(at, Mechanism.AsyncLocal))
            return null;

        var name = trail.Steps[at].Reference is { } reference ? $"the AsyncLocal {reference}" : "an AsyncLocal";
        var capturer = trail.Is(at - 1, Mechanism.Timer) ? "timer" : trail.Is(at - 1, Mechanism.Cancellation) ? "cancellation registration" : trail.Is(at - 1, Mechanism.Task) ? "pending task" : null;
        return capturer is null
            ? new Finding(LeakKind.AsyncLocal, trail.Cause(at, $"is the value of {name}"), $"set the value back to null when the {trail.Kept(at)} is done, in the method that set it.", at)
            : new Finding(
                LeakKind.AsyncLocal,
                trail.Cause(at, $"was the value of {name} when a {capturer}{trail.Calling(at - 1)} captured the execution context"),
                $"create the {capturer} inside ExecutionContext.SuppressFlow(), or end it. Clearing the AsyncLocal afterwards does not reach its copy.",
                at);
    }
}
