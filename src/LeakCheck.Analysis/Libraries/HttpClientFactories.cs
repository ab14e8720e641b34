using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary><c>IHttpClientFactory</c>, whose timers keep its handlers even after its container is disposed.</summary>
internal sealed class HttpClientFactories() : Library("http client factory", "pooled handler"), IAdvises, IPools
{
    private const string Entry = "Microsoft.Extensions.Http.ActiveHandlerTrackingEntry";
    private const string Factory = "Microsoft.Extensions.Http.DefaultHttpClientFactory";

    public bool IsPool(HeapType type) => type.Name.Definition is Entry or Factory;

    public Finding? Advise(Trail trail)
    {
        if ((Hop.Culprit(trail, hop => hop.Is(Entry)) ?? ThroughContainer(trail)) is not { } hop)
            return null;

        var finding = hop.Blame(
            LeakKind.Timer,
            Id,
            "is kept by IHttpClientFactory, which pools handlers for two minutes, even if its container is disposed",
            "the code under test may be innocent. "
            + "In the test, call SetHandlerLifetime(Timeout.InfiniteTimeSpan) on the client, and let the container go.");
        return finding with { Blamed = StepName, Calls = ["AddHttpClient"], CutText = StepName };
    }

    /// <summary>An entry also leads to the container, and so to what the client's registration has captured.</summary>
    private static Hop? ThroughContainer(Trail trail)
    {
        var entry = Hop.All(trail).LastOrDefault(hop => hop.Is(Entry));
        var hasEvent = trail.Steps.Exists(step => step.Role == Role.Event);
        return !hasEvent && entry?.Kept == trail.TypeAt(trail.Last) ? entry : null;
    }
}
