using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary><c>ThreadLocal</c>, whose values hang from their threads.</summary>
internal sealed class ThreadLocals() : Library("threadlocal", "ThreadLocal value"), IClaimsReferences
{
    protected override IReadOnlyList<string> TypePrefixes { get; } = ["System.Threading.ThreadLocal"];

    /// <summary>A thread's slots are in an array, which would otherwise be taken for a collection.</summary>
    public bool Claims(KnownHeap heap, Edge edge) =>
        edge.Slot > 0 && heap.TypeOf(edge.From).Name.Simple == RuntimeNames.ThreadLocalSlot;

    public override Finding? Diagnose(Trail trail, int at) => trail.Blame(
        at,
        LeakKind.ThreadStatic,
        $"is a thread's value of {trail.Naming(at, "ThreadLocal", "a ThreadLocal")}",
        "set Value to null on the thread that set it, or dispose the ThreadLocal.");
}
