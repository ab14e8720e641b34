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
        WorkRules.RunningTask,
        WorkRules.RegisteredWait,
        WorkRules.Continuation,
        WorkRules.QueuedWork,
        WorkRules.AsyncLocal,
        LibraryRules.Rx,
        LibraryRules.ChangeToken,
        LibraryRules.Messenger,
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
        RootRules.MemberOfStatic,
        RootRules.Handle,
        RootRules.ImmortalKey,
        RootRules.Stack,
        TestRules.OwnReference,
        TestRules.Member,
        TestRules.Collection,
        TestRules.Holder,
        RootRules.Finalizer,
    ];

    public static Finding Diagnose(Trail trail) => Caveats.Add(trail, LoadContext(trail) ?? Apply(trail));

    /// <summary>Whatever the test holds across its round trips is meant to live on, so no advice suggests letting go of that.</summary>
    public static Finding DiagnoseGrowth(Trail trail) => Caveats.Add(trail, LoadContext(trail) ?? Apply(trail), aboutRoot: false);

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
        var alive = trail.Steps[^1].Method is { } method ? $"a delegate to its {method.Source.Display}" : $"its {trail.TypeAt(trail.Last - 1)}";
        return inner with { Kind = LeakKind.LoadContext, Cause = $"it cannot unload while {alive} is alive, and {AboutThat(inner.Cause)}" };

        static string AboutThat(string cause) => cause.StartsWith("it ", StringComparison.Ordinal) ? "that" + cause[2..] : cause;
    }
}
