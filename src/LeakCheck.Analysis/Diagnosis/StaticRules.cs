using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules for a trace that starts at a static, when nothing along the way explains it.</summary>
internal static class StaticRules
{
    public static Finding? ThreadStatic(Trail trail)
    {
        if (trail.Steps[0].Static?.IsPerThread != true && trail.Root.Kind != RootKind.ThreadStatics)
            return null;

        var field = trail.Steps[0].Reference is { } name ? $"the thread static {name}" : "a thread static";
        var advice = "clear it in a finally block, on the thread that set it. "
            + $"A pooled thread outlives the {trail.Kept(0)}.";
        return trail.Blame(0, LeakKind.ThreadStatic, $"is in {field}", advice);
    }

    public static Finding? Collection(Trail trail)
    {
        // Any other collection on the way may be exactly where its item belongs.
        var item = trail.IsItem(trail.Last) ? trail.Last : 1;
        if (trail.Root.Kind != RootKind.Statics || !trail.IsItem(item))
            return null;

        // A collection that is a service of a container has no member to go by.
        var member = trail.MemberBefore(item) ?? item;
        var name = member == item ? $"the {trail.TypeAt(item - 1)}" : trail.Steps[member].Reference;
        var finding = trail.Blame(
            item,
            LeakKind.StaticCollection,
            member == 0 ? $"is in the static collection {name}" : $"is in {name}, a collection that a static keeps",
            $"remove the {trail.Kept(item)} from {name} when it is done. A cache needs a limit, or weak references.");
        return finding with { Cut = member, Blamed = member == item ? trail.TypeAt(item - 1) : null, Removed = item };
    }

    public static Finding? Field(Trail trail)
    {
        if (trail.Steps[0] is not { Static: not null, Reference: { } name } || !trail.KeepsSubject(0))
            return null;
        if (trail.Last == 0)
        {
            var advice = $"set {name} to null {trail.WhenDone(0)}.";
            return trail.Blame(0, LeakKind.StaticField, $"is in the static {name}", advice);
        }

        var holder = trail.Steps[1].Role == Role.Suspended ? trail.Steps[1].Reference : $"the {trail.TypeAt(0)}";
        var finding = trail.Blame(
            0,
            LeakKind.StaticField,
            $"is kept by {holder} in the static {name}",
            $"{trail.WhenDone(0)}, clear {name} or make {holder} let go of it.");
        return finding with { Removed = trail.Last };
    }

    /// <summary>With a longer chain, any of its links could be the one that should have been cleared.</summary>
    public static Finding? MemberOfStatic(Trail trail)
    {
        if (trail.Steps is not [{ Static: not null, Reference: { } root }, var last])
            return null;
        if (last is not { Role: Role.Member, Field.IsReadOnly: false, Reference: { } member })
            return null;

        return trail.Blame(
            1,
            LeakKind.StaticField,
            $"is in {member} of the static {root}",
            $"clear {member} {trail.WhenDone(1)}, or make it a weak reference. "
                + $"If the {trail.TypeAt(0)} should be gone too, clear {root}.");
    }
}
