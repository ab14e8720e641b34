using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>A finished trace, and what making its fix would do to the heap.</summary>
internal sealed class Explanation(LeakTrace trace)
{
    private int repeats;

    public LeakTrace Trace => trace;

    /// <summary>The narrowest reference that the fix removes, such as one handler of an event; null for the root itself.</summary>
    public Edge? Innermost { get; init; }

    /// <summary>The widest, such as the whole event.</summary>
    public Edge? Outermost { get; init; }

    /// <summary>An object that the fix ends altogether, such as a timer, or 0. All its references are one holder.</summary>
    public int Ended { get; init; }

    /// <inheritdoc cref="Finding.Finishes"/>
    public int Finishes { get; init; }

    /// <summary>The tasks whose continuations the path runs through.</summary>
    public IReadOnlyList<int> Awaits { get; init; } = [];

    /// <summary>The thread whose work the fix stops. Everything that it is using is one holder.</summary>
    public HeapThread? Thread { get; init; }

    /// <summary>The variable that a delegate captures, for a trace that starts at one.</summary>
    public string? Variable { get; init; }

    public bool HasSameFix(Explanation earlier) => Trace.Signature == earlier.Trace.Signature
        || (Ended != 0 && Ended == earlier.Ended)
        || Awaits.Contains(earlier.Finishes)
        || (Thread is not null && Thread == earlier.Thread);

    /// <summary>Counts another path with the same fix, and returns how many there have been.</summary>
    public int Repeat() => ++repeats;

    public LeakTrace Known(string reason) => new(trace.Signature, trace.Kind, trace.Cause)
    {
        Advice = trace.Advice,
        BlamedReference = trace.BlamedReference,
        Steps = trace.Steps,
        RawPath = trace.RawPath,
        KnownReason = reason,
    };
}
