using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>The strong bindings: Avalonia's to an observable, and WPF's to a source that cannot notify.</summary>
internal sealed class Bindings() : Library("binding", "binding"), IAdvises
{
    private const string Store = "Avalonia.PropertyStore";
    private const string WpfRecord = "MS.Internal.Data.ValueChangedEventManager.ValueChangedRecord";

    /// <summary>A descriptor's table is a Dictionary or a ConcurrentDictionary, depending on the runtime.</summary>
    private static readonly string[] ValueFields = ["value", "_value"];

    public Finding? Advise(Trail trail) => ToObservable(trail) ?? ToPlainSource(trail);

    private static bool IsObserver(Hop hop) => hop.Is($"{Store}.LocalValueBindingObserverBase", "_owner")
        || hop.Is($"{Store}.DirectBindingObserver", "_owner")
        || hop.Is($"{Store}.BindingEntryBase", "Frame");

    /// <summary>WPF watches such a source through its descriptor, where the source is a key.</summary>
    private static bool IsPlainSource(Hop hop)
    {
        if (hop.Is(WpfRecord, "_source"))
            return true;

        return hop.Earlier.Any(PropertyDescriptors.IsHandlerTable)
            && ValueFields.Select(hop.ObjectBeside).Any(handler => handler != hop.To && IsWpfs(hop.Heap, handler));
    }

    private static bool IsWpfs(HeapSnapshot heap, Node handler) =>
        handler.Exists && heap.TypeOf(handler).Shape == Shape.Delegate
        && Delegates.TargetOf(heap, handler) is { Exists: true } target && heap.TypeOf(target).IsA(WpfRecord);

    private Finding? ToObservable(Trail trail)
    {
        var heap = trail.Heap;
        if (Hop.Culprit(trail, IsObserver) is not { } hop || !hop.IsHeldByUser)
            return null;

        var bound = heap.ObjectField(hop.From, "<Property>k__BackingField");
        var property = heap.StringField(bound, "<Name>k__BackingField");
        var name = $"binding of {property ?? "a property"} to an observable";
        var finding = hop.Blame(
            LeakKind.Subscription,
            $"{Id} {property}",
            $"is held by the {name}",
            $"keep the IDisposable that Bind returns and dispose it {hop.WhenDone}.");
        var observer = hop.Earlier.LastOrDefault()?.Step ?? hop.Step;
        return finding with { Blamed = name, Calls = ["Bind"], Cut = observer, CutText = name };
    }

    private Finding? ToPlainSource(Trail trail)
    {
        if (Hop.Culprit(trail, IsPlainSource) is not { } hop)
            return null;

        var source = trail.Heap.TypeOf(hop.To).Name;
        var finding = hop.Blame(
            LeakKind.Subscription,
            $"{Id} to {source.Definition}",
            "is held by a WPF binding to a source without INotifyPropertyChanged",
            $"implement INotifyPropertyChanged on {source.Display}, or bind with Mode=OneTime.");
        var name = $"binding to {source.Display}";
        return finding with { Blamed = name, Calls = ["SetBinding"], Cut = 0, CutText = $"a WPF {name}" };
    }
}
