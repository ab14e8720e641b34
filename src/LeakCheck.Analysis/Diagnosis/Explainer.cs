using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Turns a path into the trace that the user reads.</summary>
internal static class Explainer
{
    private const int MostSteps = 24;
    private const int StepsAtEachEnd = 8;

    public static Explanation Explain(Snapshot heap, HeapPath path) => Explain(heap, path, Rules.Diagnose);

    public static Explanation ExplainCapture(Snapshot heap, HeapPath path) => Explain(heap, path, ShapeRules.Capture);

    public static Explanation ExplainGrowth(Snapshot heap, HeapPath path, bool isContainer) => Explain(heap, path, isContainer ? GrowthRules.Container : Rules.DiagnoseGrowth);

    public static Explanation ExplainCycle(Snapshot heap, HeapPath path) => Explain(heap, path, ShapeRules.Cycle);

    private static Explanation Explain(Snapshot heap, HeapPath path, Func<Trail, Finding> diagnose)
    {
        var trail = new Trail(heap, path.Root, Tracer.Trace(heap, path));
        var finding = diagnose(trail);
        var cut = finding.Cut is { } index ? trail.Steps[index] : null;
        var removed = trail.Steps[finding.Removed ?? finding.Cut ?? trail.Last];
        var trace = new LeakTrace(Signature(trail, finding), finding.Kind, finding.Cause)
        {
            Advice = finding.Advice,
            BlamedReference = finding.Blamed ?? cut?.Reference ?? (finding.Cut is { } at ? Unnamed(trail, at) : null),
            Steps = Show(trail, finding.Cut),
            RawPath = RawPaths.Of(heap, path),
        };
        Edge? innermost = removed.Edges.Count > 0 ? removed.Edges[^1] : null;
        return new Explanation(trace)
        {
            Innermost = innermost,
            Outermost = cut?.Edges.Count > 0 ? cut.Edges[0] : innermost,
            Ended = finding.Kind is LeakKind.Timer or LeakKind.PendingTask or LeakKind.CancellationRegistration && innermost is { } edge ? edge.From : 0,
            Finishes = finding.Finishes,
            Awaits = [.. trail.Steps.Where(step => step.Mechanism == Mechanism.Task).SelectMany(step => step.Edges).Select(edge => edge.From)],
            Thread = finding.Kind == LeakKind.ThreadStack ? path.Root.Thread : null,
            Variable = trail.Steps.FindLast(step => step.Role == Role.Captured)?.Reference,
        };
    }

    /// <summary>A registration or a timer has no name, so it goes by the member that holds it or else by what it calls.</summary>
    private static string Unnamed(Trail trail, int at) => trail.Steps[at].Mechanism is { IsNeutral: false } mechanism
        ? mechanism.Description + (trail.Of(at, "in") is { Length: > 0 } member ? member : trail.Calling(at))
        : trail.Steps[at].Description;

    /// <summary>What holds the reference to cut is left out: that varies from test to test, and is not the fault.</summary>
    private static string Signature(Trail trail, Finding finding)
    {
        var subject = trail.Heap.TypeOf(trail.Steps[^1].Node).Name;
        var steps = trail.Steps.Skip(finding.Cut ?? 0).Select(step => step.Identity).Where(identity => identity.Length > 0).Distinct();

        // Every collection's step is alike, so one that no member names goes by its type.
        var first = finding.Cut ?? 1;
        if (trail[first]?.Mechanism?.IsNeutral == true && first > 0)
            steps = steps.Prepend(trail.TypeAt(first - 1));
        return Signatures.Of([finding.Kind.ToString(), .. steps, subject.Namespace, trail.TypeAt(trail.Last)]);
    }

    private static List<TraceStep> Show(Trail trail, int? cut)
    {
        var shown = new List<TraceStep>();
        for (int i = 0, hidden = 0; i <= trail.Last; i++)
        {
            if (trail.Steps.Count > MostSteps && i >= StepsAtEachEnd && i <= trail.Last - StepsAtEachEnd && Math.Abs(i - (cut ?? 0)) > 1)
            {
                hidden++;
                continue;
            }

            if (hidden > 0)
                shown.Add(new TraceStep("… more references"));
            hidden = 0;

            var step = trail.Steps[i];
            var type = trail.Heap.TypeOf(step.Node);
            shown.Add(new TraceStep(step.Description)
            {
                TypeName = i == trail.Last ? trail.TypeAt(i) : step.HidesType || (step.Role == Role.Plumbing && type.Shape == Shape.Delegate) ? null : TypeLabels.Of(trail.Heap, type),
                File = step.Location?.File,
                Line = step.Location?.Line ?? 0,
                IsCut = i == cut,
            });
        }

        return shown;
    }
}
