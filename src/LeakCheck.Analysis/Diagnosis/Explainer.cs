using LeakCheck.Analysis.Advice;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Turns a path into the trace that the user reads.</summary>
internal static class Explainer
{
    public static Explanation Explain(KnownHeap heap, HeapPath path) =>
        PostponedWork.Explain(heap, path) ?? Explain(heap, path, Rules.Diagnose, Advise);

    public static Explanation ExplainCapture(KnownHeap heap, HeapPath path) =>
        Explain(heap, path, ShapeRules.Capture, (_, draft) => draft);

    public static Explanation ExplainGrowth(KnownHeap heap, HeapPath path, bool isContainer) => isContainer
        ? Explain(heap, path, GrowthRules.Container, PlaceGrowth)
        : Explain(heap, path, Rules.DiagnoseGrowth, Advise);

    public static Explanation ExplainCycle(KnownHeap heap, HeapPath path) =>
        Explain(heap, path, ShapeRules.Cycle, (_, draft) => draft);

    private static Finding Advise(Trail trail, Finding draft)
    {
        var general = OrElse(draft, () => Advisor.Revise(trail, draft));
        return draft.Kind == LeakKind.LoadContext ? general : OrElse(general, () => AskLibraries(trail, general));
    }

    private static Finding PlaceGrowth(Trail trail, Finding draft) =>
        OrElse(draft, () => Advisor.PlaceGrowth(trail, draft));

    private static Finding AskLibraries(Trail trail, Finding general)
    {
        var advised = trail.Heap.Libraries<IAdvises>().Select(library => library.Advise(trail));
        return advised.FirstOrDefault(found => found is not null) is { } own
            ? Advisor.Place(trail, own) with { Replaces = general }
            : general;
    }

    private static Finding OrElse(Finding fallback, Func<Finding> improve)
    {
        try
        {
            return improve();
        }
        catch (Exception exception) when (MeansOddCode(exception))
        {
            // The leak is certain, and code that cannot be read, as after an obfuscator, must not hide it.
            return fallback;
        }
    }

    private static bool MeansOddCode(Exception exception) => exception is BadImageFormatException
        or ArgumentException or InvalidOperationException or InvalidCastException or KeyNotFoundException;

    private static Explanation Explain(
        KnownHeap heap, HeapPath path, Func<Trail, Finding> diagnose, Func<Trail, Finding, Finding> advise)
    {
        var steps = Tracer.Trace(heap, path);
        var draft = diagnose(new Trail(heap, path.Root, steps));
        var trail = new Trail(heap, path.Root, steps) { KnowsPackages = true };
        var finding = advise(trail, draft);
        var (drafted, signature) = (Signing.Of(trail, draft), Signing.Of(trail, finding));
        var general = Signing.Of(trail, finding.Replaces ?? finding);
        var joint = finding.Joint is { } key ? Signing.Of(trail, key) : null;
        var stored = StoredSignature.Of(trail, path, diagnose);
        var trace = new LeakTrace(signature, finding.Kind, finding.Cause.Say())
        {
            Advice = finding.Advice,
            BlamedReference = finding.Blamed ?? NameOfCut(trail, finding.Cut),
            Steps = ShownSteps.Of(trail, finding),
            RawPath = RawPaths.Of(heap, path),
            FormerSignatures = [.. new[] { drafted, joint, stored, general }.OfType<string>().Except([signature])],
        };

        var innermost = LastEdge(trail, finding.Removed ?? finding.Cut ?? trail.Last);
        var outermost = trail[finding.Cut ?? -1]?.Edges is [var first, ..] ? first : innermost;
        var endsWork = finding.Kind is LeakKind.Timer or LeakKind.PendingTask or LeakKind.CancellationRegistration;
        return new Explanation(trace)
        {
            Innermost = innermost,
            Outermost = finding.Key is null ? outermost : WayIn(trail, finding) ?? innermost,
            Ended = endsWork && innermost is { } edge ? edge.From : Node.None,
            Finishes = finding.Finishes,
            Awaits = Awaited(trail),
            Thread = finding.Kind == LeakKind.ThreadStack ? path.Root.Thread : null,
            Variable = trail.Steps.FindLast(step => step.Role == Role.Captured)?.Reference,
            Joint = joint,
            Call = finding.Key is not null || finding.Kind == LeakKind.Subscription ? finding.Line : null,
            KnownAs = finding.KnownAs,
        };
    }

    private static Edge? LastEdge(Trail trail, int step) => trail.Steps[step].Edges is [.., var last] ? last : null;

    /// <summary>Paths that differ only inside a package all end in the delegate that was handed to it.</summary>
    private static Edge? WayIn(Trail trail, Finding finding)
    {
        var after = (finding.Removed ?? finding.Cut ?? trail.Last) + 1;
        return trail[after]?.Role == Role.Handler ? LastEdge(trail, after) ?? LastEdge(trail, after + 1) : null;
    }

    /// <summary>With runtime-async one task stands for several methods, which all end before it does.</summary>
    private static List<Node> Awaited(Trail trail)
    {
        var edges = trail.Steps.Where(step => step.Has(StepTraits.Wait)).SelectMany(step => step.Edges);
        return [.. edges.SelectMany(edge => RuntimeAsync.ChainOf(trail.Heap, edge.From).Prepend(edge.From))];
    }

    /// <summary>
    /// A registration or a timer has no name, so it goes by the member that holds it or by what it calls.
    /// </summary>
    private static string? NameOfCut(Trail trail, int? cut)
    {
        if (cut is not { } at)
            return null;

        return trail.Steps[at] switch
        {
            { Reference: { } reference } => reference,
            { Library: { IsNeutral: false } library } when trail.Holder(at) is not null =>
                library.StepName + trail.MemberPhrase(at),
            { Library: { IsNeutral: false } library } => library.StepName + trail.Calling(at),
            var step => step.Description,
        };
    }
}
