using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>The properties of Avalonia and WPF, whose values are in a table and not in fields.</summary>
internal sealed class PropertyValues() : Library("property", "value of a property"), IAdvises
{
    public const string WpfObject = "System.Windows.DependencyObject";

    private const string AvaloniaStore = "Avalonia.PropertyStore.ValueStore";

    /// <summary>WPF's <c>FullValueSource</c> of a local value with no binding, animation or coercion.</summary>
    private const int WpfLocal = 11;
    private const int LowHalf = 0xFFFF;

    public Finding? Advise(Trail trail)
    {
        var hop = Hop.Culprit(trail, IsValue);
        if (hop is null || LocalValue(hop) is not ({ Exists: true } owner, { } name))
            return null;

        // Whatever holds a window after it was closed, or a view through a callback, is to blame for all that it owns.
        var store = hop.Earlier.LastOrDefault(earlier => earlier.To == owner);
        var isInWindow = hop.Earlier.Any(earlier => OpenWindows.Around(trail.Heap, earlier.From).Exists);
        var isOwnerLeaked = hop.Earlier.Any(earlier => OpenWindows.IsClosed(trail.Heap, earlier.From));
        if (isOwnerLeaked || (!isInWindow && (hop.IsBehindCallback || !hop.IsHeldByUser)))
            return null;

        var type = trail.Heap.TypeOf(owner);
        var member = $"{type.Name.Display}.{name}";
        var finding = hop.Blame(
            LeakKind.StaticField,
            $"{Id} {type.Name.Definition}.{name}",
            $"is held by the property {member}",
            $"set {member} to null {hop.WhenDone}. If the {type.Name.Display} is done too, {Release(store)} instead.");
        var owners = type.Lineage().Where(level => level.Lineage().Any(Declares)).Select(level => level.Name);
        return finding with
        {
            Blamed = member,
            Calls = [$"set_{name}"],
            Cut = store is null ? hop.Step : Math.Min(store.Step + 1, hop.Step),
            CutText = $"property {name}",
            KnownAs = new PublicMember([.. owners], name),
        };

        bool Declares(HeapType level) => level.Code?.Methods.Any(method => method.Name == $"get_{name}") == true;
    }

    public static bool IsValue(Hop hop) => hop.Is("Avalonia.PropertyStore.EffectiveValue", "Value", "_baseValue")
        || hop.Is("System.Windows.EffectiveValueEntry", "_value");

    /// <summary>The object and property that a value was assigned to. A binding's or a template's has none.</summary>
    public static (Node Owner, string? Name) LocalValue(Hop hop)
    {
        var (owner, name) = hop.Is("System.Windows.EffectiveValueEntry") ? InWpf(hop) : InAvalonia(hop);
        return hop.Heap.ObjectField(owner, "_templatedParent").Exists ? default : (owner, name);
    }

    private static string Release(Hop? store)
    {
        var member = store?.Trail.MemberBefore(store.Step);
        var isPublic = member is { } at && store!.Trail.Steps[at].Field?.SourceName is [>= 'A' and <= 'Z', ..];
        return isPublic && store!.Trail.IsItem(store.Step)
            ? $"remove it from {store.Trail.Steps[member!.Value].Reference}"
            : "let go of it";
    }

    private static (Node Owner, string? Name) InAvalonia(Hop hop)
    {
        var heap = hop.Heap;
        var table = hop.Earlier.LastOrDefault(earlier => earlier.Is(AvaloniaStore, "_effectiveValues"));
        var store = table?.From ?? Node.None;
        var property = heap.ObjectField(hop.From, "<Property>k__BackingField");
        var isLocal = heap.Int32Field(hop.From, "<Priority>k__BackingField") == 0 && !IsBound(heap, store, property);
        return isLocal
            ? (heap.ObjectField(store, "<Owner>k__BackingField"), heap.StringField(property, "<Name>k__BackingField"))
            : default;
    }

    private static bool IsBound(HeapSnapshot heap, Node store, Node property)
    {
        var bindings = heap.ObjectField(heap.ObjectField(store, "_localValueBindings"), "_entries");
        return bindings.Exists
            && heap.Graph.StoredEdgesOf(bindings).Any(binding => heap.Graph.EdgesBetween(binding.To, property).Any());
    }

    /// <summary>An entry has only the number of its property, whose object is in a static.</summary>
    private static (Node Owner, string? Name) InWpf(Hop hop)
    {
        var heap = hop.Heap;
        var table = hop.Earlier.LastOrDefault();
        if (table?.Is(WpfObject, "_effectiveValues") != true || (hop.NumberBeside("_source") & LowHalf) != WpfLocal)
            return default;

        var index = hop.NumberBeside("_propertyIndex") & LowHalf;
        var property = Statics.Find(heap, node => heap.TypeOf(node).IsA("System.Windows.DependencyProperty")
            && (heap.Int32Field(node, "_packedData") & LowHalf) == index);
        return (table.From, heap.StringField(property, "_name"));
    }
}
