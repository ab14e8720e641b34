using LeakCheck.Analysis.Advice;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules for delegates: events, stored callbacks and shared closures.</summary>
internal static class CallbackRules
{
    public static Finding? Event(Trail trail, int at)
    {
        var step = trail.Steps[at];
        if (step.Role != Role.Event && !step.Has(StepTraits.Subscription))
            return null;

        // An event with accessors of its own may keep its handlers in a collection.
        var removed = trail.IsItem(at + 1) ? at + 1 : at;
        var when = KeepsOnlyCallback(trail, at) ? "when it is no longer wanted" : trail.WhenDone(at);
        var handler = trail[removed + 1] is { Role: Role.Handler } next ? next : null;
        var advice = Unsubscribing.Advice(handler?.Method, when, handler?.Reference ?? "the handler");
        var name = step.Reference ?? "an event of a mock";
        var finding = step.Static is null
            ? trail.Blame(at, LeakKind.InstanceEvent, $"is subscribed to {name}", advice)
            : trail.Blame(at, LeakKind.StaticEvent, $"is subscribed to the static event {name}", advice);
        return finding with { Removed = removed };
    }

    public static Finding? SharedClosure(Trail trail, int at)
    {
        if (trail[at] is not { Role: Role.Captured, Field: { } field, Reference: { } variable })
            return null;
        if (trail[at - 1] is not { Role: Role.Handler, Method.Code: { } code } lambda)
            return null;
        if (MethodBodies.Uses(code, field.Name))
            return null;

        var finding = trail.Blame(
            at,
            LeakKind.SharedClosure,
            $"is kept by {lambda.Reference}, which never uses `{variable}` but shares its closure with code that does",
            "the compiler keeps all the captured variables of a scope in one object. "
                + "Create this lambda in a method of its own, and pass it only what it uses.");
        return finding with { Blamed = $"`{variable}` in {lambda.Method.Source.Container}" };
    }

    public static Finding? StoredCallback(Trail trail, int at)
    {
        if (trail.Steps[at].Role != Role.Handler)
            return null;

        var place = PlaceOf(trail, at);
        var held = trail.Steps[at].Has(StepTraits.Probe) ? "is" : "is captured by a callback";
        var weakly = KeepsOnlyCallback(trail, at) ? "." : $", or let the callback hold the {trail.Kept(at)} weakly.";
        if (trail.IsItem(place) && trail.MemberBefore(place) is { } list && trail.Steps[list].Role == Role.Member)
        {
            var name = trail.Steps[list].Reference;
            var pump = IsQueue(trail, list) ? " If the queue only has yet to run, drain it in LeakOptions.Pump." : "";
            var removal = $"remove the callback from {name} once it has run or is no longer wanted{weakly}{pump}";
            var finding = trail.Blame(at, LeakKind.StoredCallback, $"{held} kept in {name}", removal);
            return finding with { Cut = list, Removed = place };
        }

        // A callback that a timer or a subscription keeps in a read-only field is that library's to explain.
        var isFixed = trail[place]?.Field?.IsReadOnly == true && trail[place - 1]?.Role != Role.Root;
        if (isFixed || trail[place] is not { Role: Role.Member, Reference: { } member })
            return null;

        var advice = $"clear {member} once the callback has run or is no longer wanted{weakly}";
        return trail.Blame(at, LeakKind.StoredCallback, $"{held} stored in {member}", advice) with { Cut = place };
    }

    /// <summary>A read-only field cannot be cleared, so the fault lies with whatever keeps its object.</summary>
    private static int PlaceOf(Trail trail, int handler)
    {
        var place = handler - 1;
        while (trail[place] is { Role: Role.Member, Field.IsReadOnly: true } && CanLetGo(trail[place - 1]))
            place--;

        var isInsideLibrary = trail[place] is { IsNeutral: true, IsItem: false };
        return isInsideLibrary ? trail.MemberBefore(place) ?? place : place;

        static bool CanLetGo(Step? step) => step is { Role: Role.Member } or { IsItem: true };
    }

    private static bool KeepsOnlyCallback(Trail trail, int at) => trail.EndsInCallback && trail.KeepsSubject(at);

    private static bool IsQueue(Trail trail, int at) => IsQueue(trail.Heap.TypeOf(trail.Steps[at].Node));

    private static bool IsQueue(HeapType? type) => type is { Arguments.Count: > 0 }
        && (type.Name.Simple.EndsWith("Queue", StringComparison.Ordinal) || type.Arguments.Any(IsQueue));
}
