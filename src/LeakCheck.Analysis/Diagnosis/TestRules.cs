using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;
using LeakCheck.Analysis.Verdict;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules for a trace that starts at the test, when nothing along the way explains it.</summary>
internal static class TestRules
{
    public static Finding? OwnReference(Trail trail) => trail.Root switch
    {
        { Kind: not RootKind.Own } => null,
        _ when trail.EndsInCallback => new Finding(
            LeakKind.HeldByTest,
            "the test kept it, or a query, iterator or delegate that was made from it",
            "finish with the callback before the call returns, with ToList() for a query. A lazy result calls it later.",
            0),
        { Label: Survey.ArgumentLabel } => new Finding(
            LeakKind.HeldByTest,
            "the test runner keeps a test's arguments for the whole run",
            "create the object in the test, or check the argument with LeakAssert.Collected, which allows for that.",
            0),
        _ => new Finding(
            LeakKind.HeldByTest,
            "the test itself still refers to it",
            trail.Root.Label == Survey.FixtureLabel
                ? "mark the fixture's member [MustBeCollected], which clears it before the check, or clear it yourself."
                : "pass the object itself to LeakAssert.Collected, or create it inside LeakAssert.CollectedAfter. Unoptimized code keeps a reference even after its variable is set to null.",
            0),
    };

    /// <summary>A member of the fixture is how the test holds something, so it is blamed only if there is no other.</summary>
    public static Finding? Member(Trail trail)
    {
        var members = Enumerable.Range(1, trail.Last).Where(index => trail.Steps[index].Role == Role.Member).ToList();
        if (trail.Root.Label == Survey.FixtureLabel && members is [1, _])
            members.RemoveAt(0);
        return trail.Root.Kind == RootKind.Test && members is [var only] && trail.Steps[only].Reference is var name
            ? new Finding(LeakKind.HeldByTest, $"it is in {name}", $"{(only < trail.Last ? "remove it from" : "clear")} {name} when the {trail.Kept(only)} is done.", only) { Removed = trail.Last }
            : null;
    }

    public static Finding? Collection(Trail trail) => trail is { Root.Kind: RootKind.Test, Last: 1 } && trail.Is(1, Mechanism.Collection)
        ? new Finding(LeakKind.HeldByTest, $"it is in the test's {trail.TypeAt(0)}", $"remove the {trail.Kept(1)} from the {trail.TypeAt(0)} when it is done.", 1) { Blamed = trail.TypeAt(0) }
        : null;

    public static Finding? Holder(Trail trail) =>
        trail.Root.Kind == RootKind.Test ? new Finding(LeakKind.HeldByTest, $"the test holds the {trail.TypeAt(0)} that refers to it", "", null) : null;
}
