using LeakCheck.Model;

namespace LeakCheck;

/// <summary>One holder of a leaked object: the chain of references, its diagnosis and the fix. Immutable.</summary>
public sealed class LeakTrace
{
    internal LeakTrace(string signature, LeakKind kind, string cause)
    {
        Signature = signature;
        Kind = kind;
        Cause = cause;
    }

    /// <summary>
    /// Eight hexadecimal digits that identify the cause. They stay the same across runs, build configurations and
    /// edits that only move lines.
    /// </summary>
    public string Signature { get; }

    /// <summary>The sort of reference at fault.</summary>
    public LeakKind Kind { get; }

    /// <summary>Why the object is alive, as a clause: <c>it is subscribed to Settings.Changed</c>.</summary>
    public string Cause { get; }

    /// <summary>What to change, or an empty string when no rule fits.</summary>
    public string Advice { get; internal init; } = "";

    /// <summary>The reference to cut, such as <c>Settings.Changed</c>, or null when no rule fits.</summary>
    public string? BlamedReference { get; internal init; }

    /// <summary>The references from the root to the object. Empty when the heap could not be read.</summary>
    public IReadOnlyList<TraceStep> Steps { get; internal init; } = [];

    /// <summary>
    /// The same path field by field, as a debugger shows it. The middle of a very long path is left out.
    /// </summary>
    public IReadOnlyList<string> RawPath { get; internal init; } = [];

    /// <summary>The reason given for the known leak that this trace runs through, or null if there is none.</summary>
    public string? KnownReason { get; internal init; }

    /// <summary>Other signatures that a baseline or a history may know this cause by.</summary>
    internal IReadOnlyList<string> FormerSignatures { get; init; } = [];

    /// <summary>Whether the holder is running work, which may yet end.</summary>
    internal bool IsWork => Kind is LeakKind.Timer or LeakKind.PendingTask or LeakKind.ThreadStack;

    /// <summary>Returns the steps drawn as a tree.</summary>
    public override string ToString() => TraceText.Draw(Steps, lastNote: null);

    /// <summary>Stands in for the trace of a survivor that nothing explains.</summary>
    internal static LeakTrace Missing(
        string type, string cause = "something holds it, but LeakCheck cannot say what") =>
        new(Signatures.Of(["untraced", type]), LeakKind.Unknown, cause);

    internal LeakTrace Excused(string reason) => new(Signature, Kind, Cause)
    {
        Advice = Advice,
        BlamedReference = BlamedReference,
        Steps = Steps,
        RawPath = RawPath,
        KnownReason = KnownReason ?? reason,
        FormerSignatures = FormerSignatures,
    };

    internal LeakTrace SignedAs(string signature) => new(signature, Kind, Cause)
    {
        Advice = Advice,
        BlamedReference = BlamedReference,
        Steps = Steps,
        RawPath = RawPath,
        KnownReason = KnownReason,
    };

    /// <summary>This trace as a better account of another's holder, so that what excused that excuses this.</summary>
    internal LeakTrace InPlaceOf(LeakTrace other) => new(Signature, Kind, Cause)
    {
        Advice = Advice,
        BlamedReference = BlamedReference,
        Steps = Steps,
        RawPath = RawPath,
        KnownReason = other.KnownReason,
        FormerSignatures = [.. FormerSignatures.Union([other.Signature, .. other.FormerSignatures])],
    };
}
