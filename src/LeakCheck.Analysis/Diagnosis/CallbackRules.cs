using LeakCheck.Analysis.Symbols;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules for delegates: events, stored callbacks and shared closures.</summary>
internal static class CallbackRules
{
    public static Finding? Event(Trail trail, int at)
    {
        var step = trail.Steps[at];
        if (step.Role != Role.Event && step.Identity != PlumbingSteps.MockEvent)
            return null;

        // An event with accessors of its own may keep its handlers in a collection.
        var removed = trail.Is(at + 1, Mechanism.Collection) ? at + 1 : at;
        var (name, handler) = (step.Reference ?? "an event of a mock", trail[removed + 1]);
        var done = trail.EndsInCallback && trail.KeepsSubject(at) ? "it is no longer wanted" : $"the {trail.Kept(at)} is done";
        var advice = handler?.Method?.Source is { IsLambda: true }
            ? $"keep the handler in a field and remove it with -= when {done}. Writing the lambda a second time makes another delegate, which removes nothing."
            : $"remove {(handler?.Role == Role.Handler ? handler.Reference : "the handler")} with -= when {done}, once for each +=.";
        return step.Static is null
            ? new Finding(LeakKind.InstanceEvent, trail.Cause(at, $"is subscribed to {name}"), advice, at) { Removed = removed }
            : new Finding(LeakKind.StaticEvent, trail.Cause(at, $"is subscribed to the static event {name}"), advice, at) { Removed = removed };
    }

    public static Finding? SharedClosure(Trail trail, int at)
    {
        if (trail[at] is not { Role: Role.Captured, Field: { } field, Reference: { } variable }
            || trail[at - 1] is not { Role: Role.Handler, Method.Code: { } code } lambda || MethodBodies.Uses(code, field.Name))
        {
            return null;
        }

        return new Finding(
            LeakKind.SharedClosure,
            trail.Cause(at, $"is kept by {lambda.Reference}, which never uses `{variable}` but shares its closure with code that does"),
            "the compiler keeps all the captured variables of a scope in one object. Create this lambda in a method of its own, and pass it only what it uses.",
            at)
        {
            Blamed = $"`{variable}` in {lambda.Method.Source.Container}",
        };
    }

    public static Finding? StoredCallback(Trail trail, int at)
    {
        if (trail.Steps[at].Role != Role.Handler)
            return null;

        // A read-only field cannot be cleared, so the fault lies with whatever keeps its object.
        var place = at - 1;
        while (trail[place] is { Role: Role.Member, Field.IsReadOnly: true } && (trail[place - 1]?.Role == Role.Member || trail.Is(place - 1, Mechanism.Collection)))
            place--;
        if (trail.Is(place, Mechanism.Other))
            place = trail.MemberBefore(place) ?? place;

        var held = trail.Steps[at].Identity == "callback" ? "is" : "is captured by a callback";
        var weakly = trail.EndsInCallback && trail.KeepsSubject(at) ? "." : $", or let the callback hold the {trail.Kept(at)} weakly.";
        if (trail.Is(place, Mechanism.Collection) && trail.MemberBefore(place) is { } list && trail.Steps[list].Role == Role.Member)
        {
            var name = trail.Steps[list].Reference;
            var pump = trail.TypeAt(list).Contains("Queue<", StringComparison.Ordinal) ? " If the queue only has yet to run, drain it in LeakOptions.Pump." : "";
            var advice = $"remove the callback from {name} once it has run or is no longer wanted{weakly}{pump}";
            return new Finding(LeakKind.StoredCallback, trail.Cause(at, $"{held} kept in {name}"), advice, list) { Removed = place };
        }

        // A callback that a timer or a subscription keeps in a read-only field is that mechanism's to explain.
        if (trail[place] is not { Role: Role.Member, Reference: { } member } || (trail.Steps[place].Field?.IsReadOnly == true && trail[place - 1]?.Role != Role.Root))
            return null;
        return new Finding(LeakKind.StoredCallback, trail.Cause(at, $"{held} stored in {member}"), $"clear {member} once the callback has run or is no longer wanted{weakly}", place);
    }
}
