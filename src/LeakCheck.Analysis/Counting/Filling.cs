using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>Measures an object for growth. An array grows in rare leaps, so what counts in between is how full it is.</summary>
internal static class Filling
{
    /// <summary>The fields in which the runtime's collections and buffers count what they contain.</summary>
    private static readonly string[] Counters = ["_size", "_count", "_length", "_index", "m_ChunkLength"];

    /// <summary>Whether the arrays that such an object refers to are its own storage.</summary>
    public static bool IsContainer(HeapType type) =>
        type.Shape == Shape.Collection || type.Name.Definition is "System.IO.MemoryStream" or "System.Text.StringBuilder" or "System.Buffers.ArrayBufferWriter";

    /// <param name="heap">The heap.</param>
    /// <param name="node">The object.</param>
    /// <param name="holder">The object that it was reached from, or 0.</param>
    public static Tally Of(Snapshot heap, int node, int holder)
    {
        var (type, bytes) = (heap.TypeOf(node), heap.Graph.SizeOf(node));
        if (!type.IsArray)
            return new Tally(0, 1, 0, bytes);

        var filled = Math.Max(heap.Graph.FilledSlotsOf(node), CountIn(heap, holder, node));
        return new Tally(0, 1, filled, bytes, type.Slots.Length == 0 ? heap.Graph.NonZeroBytesOf(node) : 0);
    }

    private static int CountIn(Snapshot heap, int holder, int array) => holder != 0 && IsContainer(heap.TypeOf(holder))
        ? Counters.Select(name => heap.Int32Field(holder, name)).FirstOrDefault(count => count is not null) ?? CountInRing(heap, holder, array)
        : 0;

    /// <summary>
    /// The segments of concurrent queues are rings, a power of two long. Closing one of <c>ConcurrentQueue</c>'s moves its
    /// tail on by twice its length.
    /// </summary>
    private static int CountInRing(Snapshot heap, int segment, int array)
    {
        var length = heap.Graph.Int32At(array, 8);
        return ((heap.Int32Field(segment, "_headAndTail", "Tail") - heap.Int32Field(segment, "_headAndTail", "Head")) & ((2 * length) - 1))
            ?? ((heap.Int32Field(segment, "_state", "_last") - heap.Int32Field(segment, "_state", "_first")) & (length - 1))
            ?? 0;
    }
}
