using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>The routed events of Avalonia and WPF. An element keeps the handlers of all of them in one table.</summary>
internal sealed class RoutedEvents() : Library("routed event", "routed event"), IAdvises
{
    private const string AvaloniaElement = "Avalonia.Interactivity.Interactive";
    private const string WpfStore = "System.Windows.EventHandlersStore";

    private static readonly string[] WpfKeys = ["System.Windows.RoutedEvent", "System.Windows.EventPrivateKey"];
    private static readonly string[] WpfIndexes = ["_globalIndex", "<GlobalIndex>k__BackingField"];

    public Finding? Advise(Trail trail)
    {
        if (Hop.Culprit(trail, IsHandlerTable) is not { } hop || hop.Handler is not { Owner.IsUsers: true })
            return null;

        var (element, key, name) = hop.Is(WpfStore) ? InWpf(hop) : InAvalonia(hop);
        if (name is null || !element.Exists)
            return null;

        var hasLeakedWithOwner = hop.IsBehindCallback && !OpenWindows.Around(trail.Heap, element).Exists;
        return hasLeakedWithOwner ? null : Subscribed(hop, trail.Heap.TypeOf(element), key, name);
    }

    public static bool IsHandlerTable(Hop hop) =>
        hop.Is(AvaloniaElement, "_eventHandlers") || hop.Is(WpfStore, "_entries");

    private static (Node Element, Node Key, string? Name) InAvalonia(Hop hop)
    {
        var entry = hop.Later.FirstOrDefault(later => later.Is("System.Collections.Generic.Dictionary.Entry", "value"));
        var key = entry?.ObjectBeside("key") ?? Node.None;
        return (hop.From, key, hop.Heap.StringField(key, "<Name>k__BackingField"));
    }

    /// <summary>WPF's table has only the number of each event, whose object is in a static.</summary>
    private static (Node Element, Node Key, string? Name) InWpf(Hop hop)
    {
        var heap = hop.Heap;
        var element = hop.Earlier.LastOrDefault(earlier => earlier.Is(PropertyValues.WpfObject, "_effectiveValues"));
        var index = hop.Later.Take(3).Select(later => later.NumberBeside("Key")).FirstOrDefault(key => key is not null);
        var key = index is null ? Node.None : Statics.Find(heap, IsKey);
        if (element is null || !key.Exists)
            return default;

        // An event that is not routed has no name but that of its key, such as IsVisibleChangedKey.
        var holder = StaticRoots.Holding(heap, key)?.SourceName;
        var unrouted = holder?.EndsWith("Key", StringComparison.Ordinal) == true ? holder[..^"Key".Length] : null;
        return (element.From, key, heap.StringField(key, "_name") ?? unrouted);

        bool IsKey(Node node) => WpfKeys.Contains(heap.TypeOf(node).Name.Definition)
            && WpfIndexes.Any(field => heap.Int32Field(node, field) == index);
    }

    private Finding? Subscribed(Hop hop, HeapType element, Node key, string name)
    {
        var statics = StaticRoots.Where(hop.Heap, node => node == key).ToList();
        var declaring = element.Lineage().LastOrDefault(type =>
            type.Code?.EventStoredIn(name) == name && statics.Exists(field => field.Owner == type));
        if (declaring is null)
            return Attached(hop, statics.Find(field => field.SourceName == $"{name}Event"), name);

        var owners = element.Lineage().Where(type => type.IsA(declaring.Name.Definition)).Select(type => type.Name);
        var finding = hop.BlameEvent(
            LeakKind.InstanceEvent,
            $"{Id} {element.Name.Definition}.{name}",
            $"{element.Name.Display}.{name}");
        return finding with { Calls = [$"add_{name}", "AddHandler"], KnownAs = new PublicMember([.. owners], name) };
    }

    /// <summary>Another type's event, such as Button.Click on a panel, has no <c>-=</c> on this element.</summary>
    private Finding? Attached(Hop hop, StaticField? key, string name)
    {
        if (key is null)
            return null;

        var finding = hop.BlameEvent(
            LeakKind.InstanceEvent,
            $"{Id} {key.Owner.Name.Definition}.{name}",
            $"{key.Owner.Name.Display}.{name}",
            $"RemoveHandler({key.Display}, …)");
        string[] calls = ["AddHandler", $"Add{name}Handler"];
        return finding with { Calls = calls, KnownAs = new PublicMember([key.Owner.Name], name) };
    }
}
