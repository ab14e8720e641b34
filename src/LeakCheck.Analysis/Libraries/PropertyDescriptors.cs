using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>
/// <c>PropertyDescriptor.AddValueChanged</c>. Descriptors are cached for good, and hold both the handler and the object
/// that it watches.
/// </summary>
internal sealed class PropertyDescriptors() : Library("value changed", "value-changed handler"), IAdvises
{
    private const string WpfDescriptor = "MS.Internal.ComponentModel.DependencyObjectPropertyDescriptor";
    private const string WpfTracker = "MS.Internal.ComponentModel.PropertyChangeTracker";

    public Finding? Advise(Trail trail) =>
        Hop.Culprit(trail, IsHandlerTable) is { } hop ? Watching(hop, PropertyOf(trail.Heap, hop)) : null;

    public static bool IsHandlerTable(Hop hop) =>
        hop.Is("System.ComponentModel.PropertyDescriptor", "_valueChangedHandlers")
        || hop.Is(WpfDescriptor, "_trackers")
        || hop.Is(WpfTracker, "Changed");

    /// <summary>WPF's tracker refers to a dependency property, which keeps its name as a descriptor does.</summary>
    private static string? PropertyOf(HeapSnapshot heap, Hop hop) =>
        heap.StringField(hop.Is(WpfTracker) ? heap.ObjectField(hop.From, "_property") : hop.From, "_name");

    /// <summary>The watched object and the handler's target are often one, so the key names neither way.</summary>
    private static Finding Watching(Hop hop, string? property)
    {
        var name = $"value-changed handler of {property ?? "a property"}";
        var finding = hop.Blame(
            LeakKind.Subscription,
            name,
            $"is held by a {name}, added with PropertyDescriptor.AddValueChanged",
            $"call RemoveValueChanged with the same object and handler {hop.WhenDone}. Until then the descriptor, "
                + "which is cached for good, holds both.");
        return finding with { Key = $"{name}: {hop.Kept}", Blamed = name, Calls = ["AddValueChanged"], CutText = name };
    }
}
