using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Tracing;

/// <summary>
/// Words a closure of F# as the lambda, or the waiting <c>task</c> or <c>async</c>, that it stands for.
/// </summary>
internal static class FSharpSteps
{
    /// <param name="heap">The heap.</param>
    /// <param name="edge">A reference in one of the closure's variables.</param>
    /// <param name="previous">The step that leads to the closure.</param>
    public static Step[] Through(HeapSnapshot heap, Edge edge, Step previous)
    {
        var method = FSharpCode.BodyOf(heap.TypeOf(edge.From));
        var waits = previous.Edges.Any(link => FSharpCode.IsResumption(heap.TypeOf(link.From)));
        var source = method.Source with { IsLambda = !waits };
        return waits
            ? [Describe(Role.Suspended, $"async method {source.Display}"), CodeSteps.Local(heap, edge)]
            : [Describe(Role.Handler, source.Display), CodeSteps.Captured(heap, edge)];

        Step Describe(Role role, string description) => new(role, description, edge.From)
        {
            Identity = source.Identity,
            Reference = $"the {description}",
            Method = method,
            Location = method.Code?.Start,
            HidesType = true,
        };
    }
}
