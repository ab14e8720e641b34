using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>The listeners of <c>System.Diagnostics</c>, which their sources hold until they are disposed.</summary>
internal sealed class DiagnosticsListeners() : Library("diagnostics", "listener"), IAdvises, IPolls
{
    private const string EventListener = "System.Diagnostics.Tracing.EventListener";
    private const string Diagnostic = "System.Diagnostics.DiagnosticListener";
    private const string Metrics = "System.Diagnostics.Metrics";

    private static readonly string[] Observables = ["ObservableGauge", "ObservableCounter", "ObservableUpDownCounter"];

    public Finding? Advise(Trail trail) =>
        OfEvents(trail) ?? OfDiagnostics(trail) ?? OfActivities(trail) ?? OfInstrument(trail) ?? OfMeters(trail);

    public bool IsPoller(HeapType type) => type.Name.Namespace == Metrics && Observables.Contains(type.Name.Simple);

    private static Finding? OfEvents(Trail trail)
    {
        if (Hop.Culprit(trail, EntersEventListener) is not { } hop)
            return null;

        var finding = hop.Blame(
            LeakKind.Subscription,
            "EventListener",
            "is an EventListener that was never disposed",
            "dispose it. From its constructor on, every event source in the process holds it.");
        return finding with { Blamed = hop.Kept, CutText = "listener of every event source" };
    }

    private static bool EntersEventListener(Hop hop) => hop.Is(EventListener, "s_Listeners", "m_Next")
        || hop.Is("System.Diagnostics.Tracing.EventDispatcher", "m_Listener");

    private static Finding? OfDiagnostics(Trail trail)
    {
        const string ToAll = $"{Diagnostic}.AllListenerObservable.AllListenerSubscription";

        var hop = Hop.Culprit(trail, hop => hop.Is($"{Diagnostic}.DiagnosticSubscription") || hop.Is(ToAll));
        var isSubscribed = hop?.Earlier.Any(earlier => earlier.Is(Diagnostic, "_subscriptions")
            || earlier.Is($"{Diagnostic}.AllListenerObservable", "_subscriptions"));
        if (hop is null || isSubscribed != true)
            return null;

        var source = hop.Is(ToAll) ? "DiagnosticListener.AllListeners" : "a DiagnosticListener";
        var finding = hop.Blame(
            LeakKind.Subscription,
            source,
            $"is subscribed to {source}",
            $"keep the IDisposable that Subscribe returns, and dispose and drop it {hop.WhenDone}.");
        var name = $"subscription to {source}";
        return finding with { Key = $"{name}: {hop.Kept}", Blamed = name, Calls = ["Subscribe"], CutText = name };
    }

    private static Finding? OfActivities(Trail trail) =>
        Hop.Culprit(trail, hop => hop.Is("System.Diagnostics.ActivityListener")) is { } hop
        && hop.Earlier.Any(earlier => earlier.Is("System.Diagnostics.ActivitySource", "s_allListeners", "_listeners"))
            ? Undisposed(hop, "an ActivityListener", "AddActivityListener")
            : null;

    private static Finding? OfMeters(Trail trail)
    {
        const string Listener = $"{Metrics}.MeterListener";

        var hop = Hop.Culprit(trail, hop => hop.Is(Listener) || hop.Is($"{Metrics}.Instrument", "_subscriptions"));
        var isListening = hop?.Earlier.Append(hop).Any(earlier =>
            earlier.Is(Listener, "s_allStartedListeners") || earlier.Is($"{Metrics}.Instrument", "_subscriptions"));
        var reachesMeter = hop?.Later.Any(later => later.Is($"{Metrics}.Meter") || later.Is($"{Metrics}.Instrument"));
        return isListening == true && reachesMeter == false
            ? Undisposed(hop!, "a MeterListener", "EnableMeasurementEvents", "SetMeasurementEventCallback")
            : null;
    }

    private static Finding? OfInstrument(Trail trail)
    {
        var hop = Hop.Culprit(trail, hop => Observables.Any(type => hop.Is($"{Metrics}.{type}", "_callback")));
        if (hop is null || !hop.Earlier.Any(earlier => earlier.Is($"{Metrics}.Meter", "_instruments")))
            return null;

        var type = trail.Heap.TypeOf(hop.From).Name.Simple;
        var finding = hop.Blame(
            LeakKind.StoredCallback,
            type,
            $"is held by the callback of an {type}",
            $"give the {hop.Kept} a Meter of its own, and dispose that {hop.WhenDone}. An instrument cannot be removed "
                + "from its Meter.");
        return finding with { Blamed = type, Calls = [$"Create{type}"], CutText = $"{type} of a Meter" };
    }

    /// <summary>A listener has several callbacks, and one call ends them all.</summary>
    private static Finding Undisposed(Hop hop, string listener, params string[] calls)
    {
        var finding = hop.Blame(
            LeakKind.Subscription,
            listener,
            $"is held by {listener} that was never disposed",
            $"dispose the listener and drop it {hop.WhenDone}.");
        return finding with { Key = $"{listener}: {hop.Kept}", Blamed = listener, Calls = calls, CutText = listener };
    }
}
