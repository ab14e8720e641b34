using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Blazor's components, which learn that they are done only if they are disposable.</summary>
internal sealed class BlazorComponents() : Library("component", "component"), IAdvises
{
    private static readonly string[] Disposables = ["System.IDisposable", "System.IAsyncDisposable"];

    /// <summary>It has no key, since the event and the handler make the right signature.</summary>
    public Finding? Advise(Trail trail)
    {
        var at = trail.Last - 2;
        if (trail[at] is not { Role: Role.Event, Reference: { } name } step || trail[at + 1]?.Method is not { } handler)
            return null;

        var component = trail.Heap.TypeOf(trail.Steps[trail.Last].Node);
        if (!component.IsA("Microsoft.AspNetCore.Components.ComponentBase"))
            return null;
        if (trail.Heap.Runtime.InterfacesOf(component).Any(type => Disposables.Contains(type.Name.Definition)))
            return null;

        var removed = handler.Source.IsLambda ? "the handler, which must be kept in a field," : handler.Phrase;
        var finding = trail.Blame(
            at,
            step.Static is null ? LeakKind.InstanceEvent : LeakKind.StaticEvent,
            $"is a component that is subscribed to {name} and has no Dispose",
            $"add `@implements IDisposable` to {component.Name.Display}, and remove {removed} with -= in Dispose. "
                + "Blazor calls that when it removes the component.");
        return finding with { Calls = [$"add_{name[(name.LastIndexOf('.') + 1)..]}"] };
    }
}
