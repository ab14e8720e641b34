using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>Why the subject is alive.</summary>
/// <param name="Text">A whole clause, or only what is said of the subject.</param>
/// <param name="IsAboutSubject">Whether a pronoun for the subject must come before the text.</param>
internal readonly record struct Clause(string Text, bool IsAboutSubject = false)
{
    /// <summary>A clause such as "it is in App.Cache", from "is in App.Cache".</summary>
    public static Clause It(string predicate) => new(predicate, IsAboutSubject: true);

    public string Say(string pronoun = "it") => IsAboutSubject ? $"{pronoun} {Text}" : Text;
}

/// <summary>What a rule concludes about a trace.</summary>
/// <param name="Kind">The sort of reference at fault.</param>
/// <param name="Cause">Why the subject is alive.</param>
/// <param name="Advice">What to change.</param>
/// <param name="Cut">The index of the step to cut, or null when that would be a guess.</param>
internal sealed record Finding(LeakKind Kind, Clause Cause, string Advice, int? Cut)
{
    /// <summary>What to call the reference to cut, when its step has no name of its own.</summary>
    public string? Blamed { get; init; }

    /// <summary>
    /// The step that the fix removes, if that lies beyond the cut: the item, where the list is named.
    /// </summary>
    public int? Removed { get; init; }

    /// <summary>The task that the fix brings to an end, and with it the methods that await it; or none.</summary>
    public Node Finishes { get; init; }

    /// <summary>
    /// Names the cause, when that is more than one reference. Holders with one key are shown as one, and the key takes
    /// the path's place in the signature. It must not depend on the build, on lines or on which path came first.
    /// </summary>
    public string? Key { get; init; }

    /// <summary>
    /// Names a cause that other holders may share, as all that an object leaves running when it is not disposed. It
    /// takes the path's place in the signature only if one does.
    /// </summary>
    public string? Joint { get; init; }

    /// <summary>What the general rules found. A baseline from before a library had advice has its signature.</summary>
    public Finding? Replaces { get; init; }

    /// <summary>The user's line that made the reference, if only one can have.</summary>
    public SourceLine? Line { get; init; }

    /// <summary>
    /// The methods that make such a reference, as <c>Method</c> or <c>Type.Method</c>. The user's calls to them are
    /// shown with their lines.
    /// </summary>
    public IReadOnlyList<string> Calls { get; init; } = [];

    /// <summary>Takes the place of the step to cut, and of the steps through packages that follow it.</summary>
    public string? CutText { get; init; }

    /// <summary>
    /// The event or property that the heap shows the reference to be, by which a known leak may name it. A wrong one
    /// would excuse a leak, so it is never a guess.
    /// </summary>
    public PublicMember? KnownAs { get; init; }
}

/// <summary>A member, with each type that it can be named through.</summary>
internal sealed record PublicMember(IReadOnlyList<TypeName> Owners, string Name);
