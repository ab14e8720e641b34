using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;
using LeakCheck.Analysis.Verdict;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>What any rule's advice must add when the fault may lie elsewhere on the trace.</summary>
internal static class Caveats
{
    private const string Together = "If both should die, check them together with LeakAssert.AllCollected";

    public static Finding Add(Trail trail, Finding finding, bool aboutRoot = true)
    {
        string?[] lines = [LibraryStatic(trail, finding) ?? finding.Advice, Owner(trail, finding), aboutRoot ? Root(trail, finding) : null];
        var advice = string.Join('\n', lines.Where(line => !string.IsNullOrEmpty(line)));
        return finding with { Advice = finding.Advice.Length == 0 && advice.Length > 0 ? char.ToLowerInvariant(advice[0]) + advice[1..] : advice };
    }

    /// <summary>Its user cannot clear a library's private static, so this replaces the advice to.</summary>
    private static string? LibraryStatic(Trail trail, Finding finding) =>
        finding.Cut == 0 && trail.Steps[0] is { Role: Role.Member, Static: { Owner.Origin: Origin.Library, Name: not ['<', ..] } field, Reference: { } name }
            ? $"{name} belongs to a library. Undo the call that handed this to {field.Owner.Name.Owner}; if there is no way to, mark {name} as a known leak."
            : null;

    /// <summary>The heap does not say whether an object that holds the subject has leaked too, or is meant to live on.</summary>
    private static string? Owner(Trail trail, Finding finding) =>
        finding is { Cut: { } cut, Kind: not LeakKind.LoadContext } && !trail.KeepsSubject(cut) && trail.MemberBefore(trail.Last) is { } member
            && member > (finding.Removed ?? cut) && trail.Steps[member].Field is { Owner.Origin: Origin.User } field && (member < trail.Last || !field.IsReadOnly)
            ? $"If the {trail.Kept(cut)} is meant to live on, {(member < trail.Last ? $"remove the {trail.TypeAt(trail.Last)} from" : "clear")} {trail.Steps[member].Reference} instead."
            : null;

    private static string? Root(Trail trail, Finding finding) => trail.Root switch
    {
        { Kind: RootKind.Stack, IsBeneathTest: true } =>
            "The test resumed on top of that code, which cannot finish while the test blocks. Use `await LeakAssert.CollectedAsync(...)`.",

        // A test is expected to hold its mocks, and the object that it hands a callback to.
        _ when finding.Kind == LeakKind.MockRecording || trail.EndsInCallback => null,
        { Kind: RootKind.Test, Label: Survey.FixtureLabel } => trail[1] is { Role: Role.Member } ? $"The test's fixture holds the {trail.TypeAt(1)}. {Together}; after a test, mark that member [MustBeCollected]." : null,
        { Kind: RootKind.Test } => $"The test still holds the {trail.TypeAt(0)}. {Together}.",
        _ => null,
    };
}
