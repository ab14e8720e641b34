using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>Measures an object for growth. An array grows in rare leaps, so in between its filling counts.</summary>
internal static class Filling
{
    /// <summary>The fields in which the runtime's collections and buffers count what they contain.</summary>
    private static readonly string[] Counters =
    [
        RuntimeNames.ListSize, RuntimeNames.TableCount, RuntimeNames.StreamLength, RuntimeNames.WriterIndex,
        RuntimeNames.ChunkLength,
    ];

    private static readonly string[] Buffers =
        ["System.IO.MemoryStream", "System.Text.StringBuilder", "System.Buffers.ArrayBufferWriter"];

    /// <summary>Whether the arrays that such an object refers to are its own storage.</summary>
    public static bool IsContainer(HeapType type) =>
        type.Shape == Shape.Collection || Buffers.Contains(type.Name.Definition);

    /// <param name="heap">The heap.</param>
    /// <param name="node">The object.</param>
    /// <param name="holder">The object that it was reached from, or none.</param>
    public static Tally Of(HeapSnapshot heap, Node node, Node holder)
    {
        var (type, bytes) = (heap.TypeOf(node), heap.Graph.SizeOf(node));
        if (!type.IsArray || IsBuckets(type))
            return new Tally(0, 1, 0, bytes);

        var filled = Math.Max(heap.Graph.FilledSlotsOf(node), CountIn(heap, holder, node));
        return new Tally(0, 1, filled, bytes, type.Slots.Length == 0 ? heap.Graph.NonZeroBytesOf(node) : 0);
    }

    /// <summary>How many buckets are in use varies with the hashes, and the nodes in them are counted anyway.</summary>
    private static bool IsBuckets(HeapType array) => array.Element?.Name.Simple == RuntimeNames.Bucket;

    private static int CountIn(HeapSnapshot heap, Node holder, Node array)
    {
        if (!holder.Exists || !IsContainer(heap.TypeOf(holder)))
            return 0;

        var count = Counters.Select(name => heap.Int32Field(holder, name)).FirstOrDefault(count => count is not null);
        return count ?? CountInRing(heap, holder, array);
    }

    /// <summary>
    /// The segments of concurrent queues are rings, a power of two long. Closing one of <c>ConcurrentQueue</c>'s moves
    /// its tail on by twice its length.
    /// </summary>
    private static int CountInRing(HeapSnapshot heap, Node segment, Node array)
    {
        var length = heap.Graph.Int32At(array, 8);
        var shared = Distance(RuntimeNames.RingEnds, RuntimeNames.RingHead, RuntimeNames.RingTail);
        var single = Distance(RuntimeNames.SingleRingEnds, RuntimeNames.SingleRingHead, RuntimeNames.SingleRingTail);
        return (shared & ((2 * length) - 1)) ?? (single & (length - 1)) ?? 0;

        int? Distance(string ends, string head, string tail) =>
            heap.Int32Field(segment, ends, tail) - heap.Int32Field(segment, ends, head);
    }
}
