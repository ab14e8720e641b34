using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules for the assertions about a delegate's captures and about cycles, where no root is at fault.</summary>
internal static class ShapeRules
{
    public static Finding Capture(Trail trail)
    {
        // The last variable before the trace leaves the callback's own lambdas is the one that the author can change.
        var at = trail.Steps.FindIndex(1, step => step.Role is not (Role.Handler or Role.Captured)) is var other and > 0 ? other - 1 : trail.Last;
        if (Enumerable.Range(0, at + 1).Select(index => CallbackRules.SharedClosure(trail, index)).FirstOrDefault(found => found is not null) is { } shared)
            return shared;
        if (trail.Steps[at].Role != Role.Captured || trail[at - 1] is not { Role: Role.Handler } handler)
            return new Finding(LeakKind.Capture, "the callback leads to it", "", null);

        var (variable, held) = (trail.Steps[at].Reference, trail.TypeAt(at));
        var through = at == trail.Last ? "" : $", and that {held} holds it";
        return handler.Method?.Source is { IsLambda: false, LocalFunction: null }
            ? new Finding(LeakKind.Capture, $"{handler.Reference} is bound to {(at == trail.Last ? "it" : $"the {held} that holds it")}", $"make {handler.Reference} static, or call it through a weak reference.", at)
            {
                Blamed = handler.Reference,
            }
            : new Finding(
                LeakKind.Capture,
                $"{handler.Reference} captures `{variable}`{through}",
                $"copy what the lambda needs into a local and capture that, or capture the {held} through a WeakReference.",
                at)
            {
                Blamed = $"`{variable}` in {handler.Method?.Source.Container}",
            };
    }

    public static Finding Cycle(Trail trail)
    {
        var handler = trail.Steps.FindIndex(step => step.Role == Role.Handler);
        if (handler > 0 && trail.MemberBefore(handler - 1) is { } member)
        {
            var name = trail.Steps[member].Reference;
            return new Finding(
                LeakKind.RetainCycle,
                $"{trail.Steps[handler].Reference}, kept in {name}, leads back to it",
                $"let the callback hold the {trail.Kept(handler)} weakly, or clear {name} on cleanup.",
                member)
            {
                Removed = handler - 1,
            };
        }

        if (trail.Steps is [.., { Role: Role.Handler } lambda, { Role: Role.Captured, Reference: { } variable }] && trail.Heap.TypeOf(trail.Steps[^1].Node).Shape == Shape.Delegate)
        {
            return new Finding(
                LeakKind.RetainCycle,
                $"{lambda.Reference} captures `{variable}`, which refers back to it",
                $"make it a local function, which can call itself by name, or set `{variable}` to null after the last call.",
                trail.Last)
            {
                Blamed = $"`{variable}` in {lambda.Method?.Source.Container}",
            };
        }

        return trail.MemberBefore(trail.Last) is { } back
            ? new Finding(LeakKind.RetainCycle, $"{trail.Steps[back].Reference} refers back to it", $"make {trail.Steps[back].Reference} a weak reference, or clear it on cleanup.", back) { Removed = trail.Last }
            : new Finding(LeakKind.RetainCycle, "it leads back to itself", "", null);
    }
}
