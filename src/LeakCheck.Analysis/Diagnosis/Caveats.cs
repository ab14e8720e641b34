using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>What any rule's advice must add when the fault may lie elsewhere on the trace.</summary>
internal static class Caveats
{
    private const string Together = "If both should die, check them together with LeakAssert.AllCollected";

    public static Finding Add(Trail trail, Finding finding, bool aboutRoot = true)
    {
        var own = LibraryStatic(trail, finding) ?? finding.Advice;
        var added = new[] { Owner(trail, finding), aboutRoot ? Root(trail, finding) : null }.OfType<string>().ToList();

        // Advice follows "Fix:", so it starts in lower case.
        if (own.Length == 0 && added is [[var first, .. var rest], ..])
            added[0] = char.ToLowerInvariant(first) + rest;
        return finding with { Advice = string.Join('\n', own.Length == 0 ? added : added.Prepend(own)) };
    }

    /// <summary>Its user cannot clear a library's private static, so this replaces the advice to.</summary>
    private static string? LibraryStatic(Trail trail, Finding finding)
    {
        if (finding.Cut != 0 || trail.Steps[0] is not { Role: Role.Member, Static: { } field, Reference: { } name })
            return null;
        if (field is not { Owner.Origin: Party.Library, Name: not ['<', ..] })
            return null;

        return $"{name} belongs to a library. Undo the call that handed this to {field.Owner.Name.Owner}; "
            + $"if there is no way to, mark {name} as a known leak.";
    }

    /// <summary>
    /// The heap does not say whether an object that holds the subject has leaked too, or should live on.
    /// </summary>
    private static string? Owner(Trail trail, Finding finding)
    {
        if (finding is not { Cut: { } cut, Kind: not LeakKind.LoadContext } || trail.KeepsSubject(cut))
            return null;
        if (trail.MemberBefore(trail.Last) is not { } member || member <= (finding.Removed ?? cut))
            return null;

        var holdsItems = member < trail.Last;
        if (trail.Steps[member].Field is not { Owner.Origin: Party.User } field || (field.IsReadOnly && !holdsItems))
            return null;

        var change = holdsItems ? $"remove the {trail.TypeAt(trail.Last)} from" : "clear";
        return $"If the {trail.Kept(cut)} is meant to live on, {change} {trail.Steps[member].Reference} instead.";
    }

    private static string? Root(Trail trail, Finding finding)
    {
        if (trail.Root is { Kind: RootKind.Stack, IsBeneathTest: true })
        {
            return "The test resumed on top of that code, which cannot finish while the test blocks. "
                + "Use `await LeakAssert.CollectedAsync(...)`.";
        }

        // A test is expected to hold its mocks, and the object that it hands a callback to.
        if (trail.Root.Kind != RootKind.Test || finding.Kind == LeakKind.MockRecording || trail.EndsInCallback)
            return null;

        // The first step names the holder. To suggest checking it too would invite hiding the leak.
        if (IsRegistration(finding.Kind) || trail[1]?.Role is Role.Handler or Role.Suspended)
            return null;

        if (trail.Root.Source != RootSource.Fixture)
            return $"The test still holds the {trail.TypeAt(0)}{TestRules.VariablePhrase(trail)}. {Together}.";
        if (trail[1] is not { Role: Role.Member } || trail.Last == 1)
            return null;

        return $"The test's fixture holds the {trail.TypeAt(1)}. {Together}; "
            + "after a test, mark that member [MustBeCollected].";
    }

    /// <summary>Whether the cut is something that the subject signed up for, and should have left.</summary>
    private static bool IsRegistration(LeakKind kind) => kind is LeakKind.InstanceEvent or LeakKind.Subscription
        or LeakKind.CancellationRegistration or LeakKind.StoredCallback or LeakKind.SharedClosure or LeakKind.Timer
        or LeakKind.PendingTask;
}
