using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules that go by where a trace starts. They apply when nothing along the way explains it.</summary>
internal static class RootRules
{
    public static Finding? ThreadStatic(Trail trail) => trail.Steps[0].Static?.IsPerThread != true && trail.Root.Kind != RootKind.ThreadStatics ? null : new Finding(
        LeakKind.ThreadStatic,
        trail.Cause(0, $"is in {(trail.Steps[0].Reference is { } name ? $"the thread static {name}" : "a thread static")}"),
        $"clear it in a finally block, on the thread that set it. A pooled thread outlives the {trail.Kept(0)}.",
        0);

    public static Finding? StaticCollection(Trail trail)
    {
        if (trail.Root.Kind != RootKind.Statics)
            return null;

        // Any other collection on the way may be exactly where its item belongs.
        var item = trail.Is(trail.Last, Mechanism.Collection) ? trail.Last : trail.Is(1, Mechanism.Collection) ? 1 : -1;
        if (item < 0)
            return null;

        // A collection that is a service of a container has no member to go by.
        var member = trail.MemberBefore(item) ?? item;
        var name = member == item ? $"the {trail.TypeAt(item - 1)}" : trail.Steps[member].Reference;
        return new Finding(
            LeakKind.StaticCollection,
            trail.Cause(item, member == 0 ? $"is in the static collection {name}" : $"is in {name}, a collection that a static keeps"),
            $"remove the {trail.Kept(item)} from {name} when it is done. A cache needs a limit, or weak references.",
            member)
        {
            Blamed = member == item ? trail.TypeAt(item - 1) : null,
            Removed = item,
        };
    }

    public static Finding? StaticField(Trail trail)
    {
        if (trail.Steps[0] is not { Static: not null, Reference: { } name } || !trail.KeepsSubject(0))
            return null;
        if (trail.Last == 0)
            return new Finding(LeakKind.StaticField, $"it is in the static {name}", $"set {name} to null when the {trail.Kept(0)} is done.", 0);

        var holder = trail.Steps[1].Role == Role.Suspended ? trail.Steps[1].Reference : $"the {trail.TypeAt(0)}";
        return new Finding(LeakKind.StaticField, $"it is kept by {holder} in the static {name}", $"when the {trail.Kept(0)} is done, clear {name} or make {holder} let go of it.", 0)
        {
            Removed = trail.Last,
        };
    }

    /// <summary>With a longer chain, any of its links could be the one that should have been cleared.</summary>
    public static Finding? MemberOfStatic(Trail trail) =>
        trail.Steps is [{ Static: not null, Reference: { } root }, { Role: Role.Member, Field.IsReadOnly: false, Reference: { } member }]
            ? new Finding(
                LeakKind.StaticField,
                $"it is in {member} of the static {root}",
                $"clear {member} when the {trail.Kept(1)} is done, or make it a weak reference. If the {trail.TypeAt(0)} should be gone too, clear {root}.",
                1)
            : null;

    public static Finding? Handle(Trail trail) => trail.Steps[0].Identity != "handle" ? null : new Finding(
        LeakKind.GCHandle,
        trail.Cause(0, "is the target of a GCHandle that was not freed"),
        "call Free on the handle once native code is done with it, or allocate it with GCHandleType.Weak.",
        0)
    {
        Blamed = "GCHandle",
    };

    public static Finding? ImmortalKey(Trail trail) => trail.Root.Label != Root.ImmortalKey ? null : new Finding(
        LeakKind.WeakTableValue,
        trail.Cause(0, "is a value in a weak table whose key, a literal or a Type, never dies"),
        $"remove the entry when the {trail.Kept(0)} is done.",
        0)
    {
        Blamed = "weak table entry",
    };

    public static Finding? Stack(Trail trail)
    {
        if (trail.Root.Kind != RootKind.Stack)
            return null;

        var (method, blamed) = (WaitingWork.Callee(trail.Steps[0].Method), trail.Steps[0].Method?.Source.Display);
        return trail.Root.IsBeneathTest
            ? new Finding(LeakKind.ThreadStack, trail.Cause(0, $"is in use by {method ?? "the code"}, which completed the task that the test awaited"), "", 0) { Blamed = blamed }
            : new Finding(
                LeakKind.ThreadStack,
                trail.Cause(0, $"is in use on another thread{(method is null ? "" : $", in {method}")}"),
                StopWork(trail),
                0)
            {
                Blamed = blamed,
            };
    }

    public static string StopWork(Trail trail) =>
        $"stop that work when the {trail.Kept(0)} is done, and wait for it to end. If it is only slow, a test can raise LeakOptions.Timeout.";

    public static Finding? Finalizer(Trail trail) => trail.Root.Kind != RootKind.FinalizerQueue ? null : new Finding(
        LeakKind.Finalizer,
        trail.Cause(0, "is waiting for its finalizer, which has not run"),
        "find the finalizer that blocks the finalizer thread, or that registers its object again. Dispose should call GC.SuppressFinalize.",
        0);
}
