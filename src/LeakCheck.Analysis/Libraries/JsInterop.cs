using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Blazor's <c>DotNetObjectReference</c>, which is held once it has been passed to JavaScript.</summary>
internal sealed class JsInterop() : Library("js interop", "DotNetObjectReference"), IAdvises
{
    public Finding? Advise(Trail trail)
    {
        if (Hop.Culprit(trail, hop => hop.Is("Microsoft.JSInterop.JSRuntime", "_trackedRefsById")) is not { } hop)
            return null;

        var finding = hop.Blame(
            LeakKind.Subscription,
            Id,
            "was passed to JavaScript in a DotNetObjectReference that was never disposed",
            $"keep what DotNetObjectReference.Create returns and dispose it {hop.WhenDone}.");
        return finding with { Blamed = StepName, Calls = ["Create"], CutText = $"{StepName} passed to JavaScript" };
    }
}
