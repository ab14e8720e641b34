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

    /// <summary>The same path field by field, as a debugger shows it. The middle of a very long path is left out.</summary>
    public IReadOnlyList<string> RawPath { get; internal init; } = [];

    /// <summary>The reason given for the known leak that this trace runs through, or null if there is none.</summary>
    public string? KnownReason { get; internal init; }

    /// <summary>Returns the steps drawn as a tree.</summary>
    public override string ToString() => TraceText.Draw(Steps, lastNote: null);
}
