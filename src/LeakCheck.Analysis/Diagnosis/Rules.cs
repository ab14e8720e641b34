using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>
/// The rules for the language and for roots, and the order in which they and the libraries are asked.
/// </summary>
internal static class Rules
{
    /// <summary>Each is asked about one step. The step nearest to the subject that any of them explains wins.</summary>
    private static readonly Func<Trail, int, Finding?>[] ForSteps =
    [
        CallbackRules.SharedClosure,
        CallbackRules.Event,
        CallbackRules.StoredCallback,
        AsyncRules.UnfinishedMethod,
        (trail, at) => trail.Steps[at].Library?.Diagnose(trail, at),
    ];

    private static readonly Func<Trail, Finding?>[] ForRoots =
    [
        StaticRules.ThreadStatic,
        StaticRules.Collection,
        StaticRules.Field,
        StaticRules.MemberOfStatic,
        RootRules.Handle,
        RootRules.ImmortalKey,
        RootRules.Stack,
        TestRules.OwnReference,
        TestRules.HandedOut,
        TestRules.Member,
        TestRules.Collection,
        TestRules.Holder,
        RootRules.Finalizer,
    ];

    public static Finding Diagnose(Trail trail) => Caveats.Add(trail, Find(trail));

    /// <summary>What the test holds across its round trips is meant to live on, so no advice is about that.</summary>
    public static Finding DiagnoseGrowth(Trail trail) => Caveats.Add(trail, Find(trail), aboutRoot: false);

    private static Finding Find(Trail trail)
    {
        var libraries = trail.Heap.Libraries<IHasSpecialSubjects>();
        var special = libraries.Select(library => library.DiagnoseSubject(trail, Apply));
        return special.FirstOrDefault(finding => finding is not null) ?? Apply(trail);
    }

    private static Finding Apply(Trail trail)
    {
        var fromSubject = Enumerable.Range(0, trail.Steps.Count).Reverse();
        var findings = fromSubject.SelectMany(at => ForSteps.Select(rule => rule(trail, at)))
            .Concat(ForRoots.Select(rule => rule(trail)));
        return findings.FirstOrDefault(finding => finding is not null)
            ?? new Finding(LeakKind.Unknown, new Clause($"{trail.Steps[0].Description} leads to it"), "", null);
    }
}
