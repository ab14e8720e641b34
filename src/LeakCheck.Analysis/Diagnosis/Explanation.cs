using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>A finished trace, and what making its fix would do to the heap.</summary>
internal sealed class Explanation(LeakTrace trace)
{
    private int repeats;

    public LeakTrace Trace { get; private set; } = trace;

    /// <summary>The signature that it shares with other holders of the same cause, if it may have any.</summary>
    public string? Joint { get; init; }

    /// <summary>The line of the user's call to a package, if the fix is to undo that.</summary>
    public SourceLine? Call { get; init; }

    /// <inheritdoc cref="Finding.KnownAs"/>
    public PublicMember? KnownAs { get; init; }

    /// <summary>
    /// The narrowest reference that the fix removes, such as one handler of an event; null for the root itself.
    /// </summary>
    public Edge? Innermost { get; init; }

    /// <summary>The widest, such as the whole event.</summary>
    public Edge? Outermost { get; init; }

    /// <summary>
    /// An object that the fix ends altogether, such as a timer, or none. All its references are one holder.
    /// </summary>
    public Node Ended { get; init; }

    /// <inheritdoc cref="Finding.Finishes"/>
    public Node Finishes { get; init; }

    /// <summary>The tasks whose continuations the path runs through.</summary>
    public IReadOnlyList<Node> Awaits { get; init; } = [];

    /// <summary>The thread whose work the fix stops. Everything that it is using is one holder.</summary>
    public HeapThread? Thread { get; init; }

    /// <summary>The variable that a delegate captures, for a trace that starts at one.</summary>
    public string? Variable { get; init; }

    public bool HasSameFix(Explanation earlier) => Trace.Signature == earlier.Trace.Signature
        || (Joint is not null && Joint == earlier.Joint)
        || IsSameCall(earlier)
        || (Ended.Exists && Ended == earlier.Ended)
        || Awaits.Contains(earlier.Finishes)
        || (Thread is not null && Thread == earlier.Thread);

    /// <summary>Takes in another path with the same fix, and returns how many there have been.</summary>
    public int Repeat(Explanation other)
    {
        var signature = other.Joint == Joint && other.Trace.Signature != Trace.Signature ? Joint : null;
        var isSameCause = signature is not null || other.Trace.Signature == Trace.Signature || IsSameCall(other);
        if (isSameCause)
        {
            string[] all = [Trace.Signature, other.Trace.Signature, .. other.Trace.FormerSignatures];
            Trace = Copy(signature ?? Trace.Signature, Trace.FormerSignatures.Union(all), Trace.KnownReason);
        }

        return ++repeats;
    }

    public LeakTrace Known(string reason) => Copy(Trace.Signature, Trace.FormerSignatures, reason);

    /// <summary>One call may hand over both an object and its callback.</summary>
    private bool IsSameCall(Explanation other) =>
        Call is not null && Call == other.Call && Trace.BlamedReference == other.Trace.BlamedReference;

    private LeakTrace Copy(string signature, IEnumerable<string> former, string? reason) =>
        new(signature, Trace.Kind, Trace.Cause)
        {
            Advice = Trace.Advice,
            BlamedReference = Trace.BlamedReference,
            Steps = Trace.Steps,
            RawPath = Trace.RawPath,
            FormerSignatures = [.. former.Except([signature])],
            KnownReason = reason,
        };
}
