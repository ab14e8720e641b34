using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules for a trace that starts at the test, when nothing along the way explains it.</summary>
internal static class TestRules
{
    private const LeakKind Kind = LeakKind.HeldByTest;

    /// <summary>A phrase such as " in `editor`" for the test's variable that the trace starts at, or nothing.</summary>
    public static string VariablePhrase(Trail trail) =>
        RootSteps.VariableOf(trail.Heap, trail.Root) is { } name ? $" in `{name}`" : "";

    public static Finding? OwnReference(Trail trail)
    {
        if (trail.Root.Kind != RootKind.Own)
            return null;

        const string Itself = "the test itself still refers to it";
        var (cause, advice) = trail.Root.Source switch
        {
            _ when trail.EndsInCallback => (
                "the test kept it, or a query, iterator or delegate that was made from it",
                "finish with the callback before the call returns, with ToList() for a query. "
                    + "A lazy result calls it later."),
            RootSource.Argument => (
                "the test runner keeps a test's arguments for the whole run",
                "create the object in the test, or check the argument with LeakAssert.Collected, "
                    + "which allows for that."),
            RootSource.Fixture => (
                Itself,
                "mark the fixture's member [MustBeCollected], which clears it before the check, or clear it yourself."),
            _ => (
                Itself,
                "pass the object itself to LeakAssert.Collected, or create it inside LeakAssert.CollectedAfter. "
                    + "Unoptimized code keeps a reference even after its variable is set to null."),
        };
        return new Finding(Kind, new Clause(cause), advice, 0);
    }

    /// <summary>A delegate or an iterator that the code under test made, and that the test still has.</summary>
    public static Finding? HandedOut(Trail trail)
    {
        if (trail.Root.Kind != RootKind.Test || trail[1] is not { Role: Role.Handler or Role.Suspended } code)
            return null;
        if (!trail.KeepsSubject(1))
            return null;

        var kept = trail.Kept(1);
        var remedy = code.Role == Role.Handler
            ? $"let {code.Reference} keep only what it needs, or hold the {kept} weakly."
            : $"let {code.Reference} clear the {kept} before it yields, or run it to its end.";
        var finding = trail.Blame(
            Math.Min(2, trail.Last),
            Kind,
            $"is held by {code.Reference}, which the test keeps{VariablePhrase(trail)}",
            $"{remedy} If it is meant to keep the {kept}, let go of it before the check.");
        return finding with { Blamed = code.Method?.Source.Display };
    }

    /// <summary>
    /// A member of the fixture is how the test holds something, so it is blamed only if there is no other.
    /// </summary>
    public static Finding? Member(Trail trail)
    {
        var members = Enumerable.Range(1, trail.Last).Where(index => trail.Steps[index].Role == Role.Member).ToList();
        if (trail.Root.Source == RootSource.Fixture && members is [1, _])
            members.RemoveAt(0);
        if (trail.Root.Kind != RootKind.Test || members is not [var only])
            return null;

        var (name, verb) = (trail.Steps[only].Reference, only < trail.Last ? "remove it from" : "clear");
        var advice = $"{verb} {name} {trail.WhenDone(only)}.";
        return new Finding(Kind, Clause.It($"is in {name}"), advice, only) { Removed = trail.Last };
    }

    public static Finding? Collection(Trail trail)
    {
        if (trail is not { Root.Kind: RootKind.Test, Last: 1 } || !trail.IsItem(1))
            return null;

        var type = trail.TypeAt(0);
        var advice = $"remove the {trail.Kept(1)} from the {type} when it is done.";
        return trail.Blame(1, Kind, $"is in the test's {type}", advice) with { Blamed = type };
    }

    public static Finding? Holder(Trail trail) => trail.Root.Kind == RootKind.Test
        ? new Finding(Kind, new Clause($"the test holds the {trail.TypeAt(0)} that refers to it"), "", null)
        : null;
}
