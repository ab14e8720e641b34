using LeakCheck.Analysis.Graph;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// From .NET 9 on, a thread's statics hang from one array that no handle refers to. The thread's native record points
/// to a block with two counts, that array, one more pointer and then the record again. The block is recognized by that
/// back pointer, since its place in the record differs between builds of the runtime.
/// </summary>
internal sealed class ThreadStaticArrays(IDataReader reader, int majorVersion)
{
    private const int NewestKnownVersion = 10;
    private const ulong ArrayOffset = 8;
    private const ulong BackPointerOffset = 24;
    private const ulong LongestRecord = 4096;
    private const uint MostIndexes = 1 << 24;

    private ulong? blockOffset;

    /// <summary>The address of the thread's array, or 0 if it has none yet.</summary>
    public ulong Of(HeapThread thread, HeapSnapshot snapshot)
    {
        blockOffset ??= Calibrate(snapshot);
        if (blockOffset is not { } offset)
            return 0;

        var block = reader.ReadPointer(thread.Address + offset);
        return block == 0 ? 0 : reader.ReadPointer(block + ArrayOffset);
    }

    /// <summary>Returns null while no thread has an array. An empty block is too weak a sign to go by.</summary>
    private ulong? Calibrate(HeapSnapshot snapshot)
    {
        var hasEmptyBlock = false;
        foreach (var thread in snapshot.Threads)
        {
            for (ulong offset = 0; offset < LongestRecord; offset += 8)
            {
                var block = reader.ReadPointer(thread.Address + offset);
                if (!IsBlockOf(thread, block))
                    continue;

                var (count, array) = (reader.Read<uint>(block), reader.ReadPointer(block + ArrayOffset));
                if (count is > 0 and < MostIndexes && snapshot.Graph.Image.SegmentOf(array) is not null)
                    return offset;
                hasEmptyBlock |= count == 0 && array == 0;
            }
        }

        if (hasEmptyBlock && majorVersion <= NewestKnownVersion)
            return null;

        throw new HeapUnreadableException(
            "this version of .NET keeps thread statics where LeakCheck cannot find them. Update LeakCheck.");
    }

    private bool IsBlockOf(HeapThread thread, ulong block) => block != 0
        && reader.ReadPointer(block + BackPointerOffset) == thread.Address
        && reader.Read<uint>(block + 4) < MostIndexes;
}
