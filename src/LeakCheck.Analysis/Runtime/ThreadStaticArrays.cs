using LeakCheck.Analysis.Graph;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// From .NET 9 on, a thread's statics hang from one array that no handle refers to. The thread's native record points
/// to a block with two counts, that array, one more pointer and then the record again. The block is recognized by that
/// back pointer, since its place in the record differs between builds of the runtime.
/// </summary>
internal sealed class ThreadStaticArrays(IDataReader reader)
{
    private const ulong ArrayOffset = 8;
    private const ulong BackPointerOffset = 24;
    private const ulong LongestRecord = 4096;
    private const uint MostIndexes = 1 << 24;

    private ulong? blockOffset;

    /// <summary>The address of the thread's array, or 0 if it has none yet.</summary>
    public ulong Of(HeapThread thread, Snapshot snapshot)
    {
        blockOffset ??= Calibrate(snapshot);
        var block = reader.ReadPointer(thread.Address + blockOffset.Value);
        return block == 0 ? 0 : reader.ReadPointer(block + ArrayOffset);
    }

    private ulong Calibrate(Snapshot snapshot)
    {
        foreach (var thread in snapshot.Threads)
        {
            for (ulong offset = 0; offset < LongestRecord; offset += 8)
            {
                var block = reader.ReadPointer(thread.Address + offset);
                if (block != 0 && reader.ReadPointer(block + BackPointerOffset) == thread.Address
                    && reader.Read<uint>(block) is > 0 and < MostIndexes && reader.Read<uint>(block + 4) < MostIndexes
                    && snapshot.Graph.Image.SegmentOf(reader.ReadPointer(block + ArrayOffset)) is not null)
                {
                    return offset;
                }
            }
        }

        throw new HeapUnreadableException("this version of .NET keeps thread statics where LeakCheck cannot find them. Update LeakCheck.");
    }
}
