using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules for the assertions about a delegate's captures and about cycles, where no root is at fault.</summary>
internal static class ShapeRules
{
    public static Finding Capture(Trail trail)
    {
        // The last variable before the trace leaves the callback's own lambdas is the one that the author can change.
        var at = trail.Steps.Skip(1).TakeWhile(step => step.Role is Role.Handler or Role.Captured).Count();
        var shared = Enumerable.Range(0, at + 1).Select(index => CallbackRules.SharedClosure(trail, index));
        if (shared.FirstOrDefault(finding => finding is not null) is { } found)
            return found;
        if (trail.Steps[at].Role != Role.Captured || trail[at - 1] is not { Role: Role.Handler } handler)
            return new Finding(LeakKind.Capture, new Clause("the callback leads to it"), "", null);

        var isBound = handler.Method is { IsNamed: true };
        return isBound ? BoundMethod(trail, handler, at) : CapturedVariable(trail, handler, at);
    }

    public static Finding Cycle(Trail trail) =>
        CycleThroughCallback(trail) ?? RecursiveLambda(trail) ?? BackReference(trail)
        ?? new Finding(LeakKind.RetainCycle, Clause.It("leads back to itself"), "", null);

    private static Finding BoundMethod(Trail trail, Step handler, int at)
    {
        var target = at == trail.Last ? "it" : $"the {trail.TypeAt(at)} that holds it";
        var cause = new Clause($"{handler.Reference} is bound to {target}");
        var advice = $"make {handler.Reference} static, or call it through a weak reference.";
        return new Finding(LeakKind.Capture, cause, advice, at) { Blamed = handler.Reference };
    }

    private static Finding CapturedVariable(Trail trail, Step lambda, int at)
    {
        var (variable, held) = (trail.Steps[at].Reference, trail.TypeAt(at));
        var through = at == trail.Last ? "" : $", and that {held} holds it";
        var cause = new Clause($"{lambda.Reference} captures `{variable}`{through}");
        var advice = "copy what the lambda needs into a local and capture that, "
            + $"or capture the {held} through a WeakReference.";
        return new Finding(LeakKind.Capture, cause, advice, at) { Blamed = Variable(variable, lambda) };
    }

    private static Finding? CycleThroughCallback(Trail trail)
    {
        var handler = trail.Steps.FindIndex(step => step.Role == Role.Handler);
        if (handler <= 0 || trail.MemberBefore(handler - 1) is not { } member)
            return null;

        var name = trail.Steps[member].Reference;
        var cause = new Clause($"{trail.Steps[handler].Reference}, kept in {name}, leads back to it");
        var advice = $"let the callback hold the {trail.Kept(handler)} weakly, or clear {name} on cleanup.";
        return new Finding(LeakKind.RetainCycle, cause, advice, member) { Removed = handler - 1 };
    }

    private static Finding? RecursiveLambda(Trail trail)
    {
        if (trail.Steps is not [.., { Role: Role.Handler } lambda, var last])
            return null;
        if (last is not { Role: Role.Captured, Reference: { } variable })
            return null;
        if (trail.Heap.TypeOf(last.Node).Shape != Shape.Delegate)
            return null;

        var cause = new Clause($"{lambda.Reference} captures `{variable}`, which refers back to it");
        var advice = "make it a local function, which can call itself by name, "
            + $"or set `{variable}` to null after the last call.";
        return new Finding(LeakKind.RetainCycle, cause, advice, trail.Last) { Blamed = Variable(variable, lambda) };
    }

    private static Finding? BackReference(Trail trail)
    {
        if (trail.MemberBefore(trail.Last) is not { } member)
            return null;

        var name = trail.Steps[member].Reference;
        var advice = $"make {name} a weak reference, or clear it on cleanup.";
        var cause = new Clause($"{name} refers back to it");
        return new Finding(LeakKind.RetainCycle, cause, advice, member) { Removed = trail.Last };
    }

    private static string Variable(string? name, Step lambda) => $"`{name}` in {lambda.Method?.Source.Container}";
}
