using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;
using LeakCheck.Analysis.Verdict;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>The diagnosis rules, and the order in which they are tried. A new rule is a method and a row here.</summary>
internal static class Rules
{
    /// <summary>Each is asked about one step. The step nearest to the subject that any of them explains wins.</summary>
    private static readonly Func<Trail, int, Finding?>[] ForSteps =
    [
        CallbackRules.SharedClosure,
        CallbackRules.Event,
        CallbackRules.StoredCallback,
        WorkRules.Timer,
        WorkRules.Cancellation,
        WorkRules.AsyncMethod,
        WorkRules.Continuation,
        WorkRules.QueuedWork,
        WorkRules.AsyncLocal,
        LibraryRules.Rx,
        LibraryRules.ChangeToken,
        LibraryRules.Container,
        LibraryRules.Mock,
        LibraryRules.ThreadLocal,
        LibraryRules.WeakTable,
    ];

    private static readonly Func<Trail, Finding?>[] ForRoots =
    [
        RootRules.ThreadStatic,
        RootRules.StaticCollection,
        RootRules.StaticField,
        RootRules.Handle,
        RootRules.ImmortalKey,
        RootRules.Stack,
        RootRules.OwnReference,
        RootRules.HeldByTest,
        RootRules.Finalizer,
    ];

    public static Finding Diagnose(Trail trail) => WithRootAdvice(trail, LoadContext(trail) ?? Apply(trail));

    private static Finding Apply(Trail trail) =>
        Enumerable.Range(0, trail.Steps.Count).Reverse().SelectMany(at => ForSteps.Select(rule => rule(trail, at)))
            .Concat(ForRoots.Select(rule => rule(trail)))
            .FirstOrDefault(finding => finding is not null)
        ?? new Finding(LeakKind.Unknown, $"{trail.Steps[0].Description} leads to it", "", null);

    /// <summary>A context cannot unload while anything holds one of its objects or types, so that holder is the cause.</summary>
    private static Finding? LoadContext(Trail trail)
    {
        if (!trail.Heap.TypeOf(trail.Steps[^1].Node).IsA(LoadContexts.ContextType) || !trail.Is(trail.Last, Mechanism.LoadContext))
            return null;

        var inner = Apply(new Trail(trail.Heap, trail.Root, trail.Steps[..^1]));
        return inner with { Kind = LeakKind.LoadContext, Cause = $"it cannot unload while its {trail.TypeAt(trail.Last - 1)} is alive, and {AboutThat(inner.Cause)}" };

        static string AboutThat(string cause) => cause.StartsWith("it ", StringComparison.Ordinal) ? "that" + cause[2..] : cause;
    }

    private static Finding WithRootAdvice(Trail trail, Finding finding)
    {
        var addition = trail.Root switch
        {
            { Kind: RootKind.Stack, IsBeneathTest: true } =>
                "The test resumed on top of that code, which cannot finish while the test blocks. Use `await LeakAssert.CollectedAsync(...)`.",
            { Kind: RootKind.Test, Label: Survey.FixtureLabel } when trail[1] is { Role: Role.Member } =>
                $"The test's fixture holds the {trail.TypeAt(1)}. If both should die, check them together with LeakAssert.AllCollected.",
            { Kind: RootKind.Test, Label: not Survey.FixtureLabel } =>
                $"The test still holds the {trail.TypeAt(0)}. If both should die, check them together with LeakAssert.AllCollected.",
            _ => null,
        };
        return addition is null ? finding : finding with { Advice = finding.Advice.Length == 0 ? char.ToLowerInvariant(addition[0]) + addition[1..] : $"{finding.Advice}\n{addition}" };
    }
}
