using LeakCheck.Model;

namespace LeakCheck;

/// <summary>
/// An object that is still alive, or several with one cause, and what holds it. Immutable. It is made of names and
/// numbers only, so keeping it keeps no subject alive.
/// </summary>
public sealed class Leak
{
    internal Leak(string typeName, IReadOnlyList<LeakTrace> traces)
    {
        ArgumentOutOfRangeException.ThrowIfZero(traces.Count);
        TypeName = typeName;
        Traces = traces;
    }

    private Leak(Leak other, IReadOnlyList<LeakTrace> traces)
        : this(other.TypeName, traces)
    {
        (Name, Count, RetainedBytes, Folded) = (other.Name, other.Count, other.RetainedBytes, other.Folded);
        (HasMoreHolders, Complaint, Among, Pile) = (other.HasMoreHolders, other.Complaint, other.Among, other.Pile);
    }

    /// <summary>The type of the leaked object, spelled as in source.</summary>
    public string TypeName { get; }

    /// <summary>What the test calls the object, such as its variable, or null.</summary>
    public string? Name { get; internal init; }

    /// <summary>How many objects leak this way.</summary>
    public int Count { get; internal init; } = 1;

    /// <summary>
    /// The bytes that only these objects keep alive, themselves included; 0 when the heap could not be read.
    /// </summary>
    public long RetainedBytes { get; internal init; }

    /// <summary>One trace for each independent holder, known leaks last. Never empty.</summary>
    public IReadOnlyList<LeakTrace> Traces { get; }

    /// <summary>The signature of the first trace.</summary>
    public string Signature => Traces[0].Signature;

    /// <summary>The kind of the first trace.</summary>
    public LeakKind Kind => Traces[0].Kind;

    /// <summary>The advice of the first trace.</summary>
    public string Advice => Traces[0].Advice;

    /// <summary>Whether every holder is a known leak, so that this leak alone fails no check.</summary>
    public bool IsKnown => Traces.All(trace => trace.KnownReason is not null);

    /// <summary>Other checked objects that only this one keeps alive, already worded for the reader.</summary>
    internal IReadOnlyList<string> Folded { get; init; } = [];

    /// <summary>Whether the search stopped at its cap with holders left.</summary>
    internal bool HasMoreHolders { get; init; }

    /// <summary>What is wrong with the object, as the headline's predicate.</summary>
    internal string Complaint { get; init; } = LeakText.StillAlive;

    /// <summary>For a sweep's finding that it cannot lay on one test, the tests that may have left it.</summary>
    internal IReadOnlyList<string> Among { get; init; } = [];

    /// <summary>For a sweep's finding, how many tests' objects have piled up there and are still alive.</summary>
    internal int Pile { get; init; }

    /// <summary>Returns the failure text: cause, trace and fix for each holder.</summary>
    public override string ToString() => PlainText.ForConsole(LeakText.Describe(this));

    internal Leak WithComplaint(string complaint) => new(this, Traces) { Complaint = complaint };

    internal Leak InSweep(IReadOnlyList<string> among, int pile, (int Count, long Bytes)? total = null) =>
        new(this, Traces)
        {
            Among = among,
            Pile = pile,
            Count = total?.Count ?? Count,
            RetainedBytes = total?.Bytes ?? RetainedBytes,
        };

    /// <summary>
    /// The same leak with its running work as one holder, signed by the leaked type alone. A loop is on a thread at one
    /// moment and at an <c>await</c> the next, and a baseline has to know it at both.
    /// </summary>
    internal Leak AsLeftRunning()
    {
        var first = Traces.FirstOrDefault(trace => trace.IsWork);
        var signed = first?.SignedAs(Signatures.Of(["left running", TypeName]));
        var kept = Traces.Select(trace => trace == first ? signed! : trace)
            .Where(trace => trace == signed || !trace.IsWork).ToList();
        return new Leak(this, kept) { HasMoreHolders = HasMoreHolders || kept.Count < Traces.Count };
    }

    /// <summary>The same leak as a known one.</summary>
    internal Leak Excused(string reason) => new(this, [.. Traces.Select(trace => trace.Excused(reason))]);
}
