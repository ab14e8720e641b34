using LeakCheck.Analysis.Graph;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Lists every GC handle. Server GC has a handle table for each processor, but up to .NET 10 the DAC walks only as many
/// as there are heaps at the moment, and the collector adapts that number. The rest, which may hold all the statics, go
/// missing without a sign. So the DAC is shown each of those tables in turn in place of the first.
/// </summary>
internal sealed class HandleTables(DacServices dac, DacReader view)
{
    private const ulong SegmentBytes = 1 << 16;
    private const int SegmentHeaderBytes = 4096;
    private const ulong TableHeaderBytes = 128;
    private const int MostTables = 4096;

    /// <summary>The runtime's array of tables, which never changes.</summary>
    private (ulong Address, List<ulong> Tables)? array;

    public IEnumerable<ClrHandleInfo> All()
    {
        var state = dac.Heap.State;
        if (state.Kind != Microsoft.Diagnostics.Runtime.AbstractDac.GCKind.Server)
            return dac.Runtime.EnumerateHandles();

        var (address, tables) = array ??= FindArray();
        var handles = dac.Runtime.EnumerateHandles().ToList();
        try
        {
            foreach (var table in tables.Skip(state.HeapCount))
            {
                view.Overlay[address] = table;
                dac.ForgetReads();
                handles.AddRange(dac.Runtime.EnumerateHandles());
            }
        }
        finally
        {
            view.Overlay.Remove(address);
            dac.ForgetReads();
        }

        return handles.DistinctBy(handle => handle.Address);
    }

    /// <summary>The array starts at the first pointer to a table that the DAC reads.</summary>
    private (ulong, List<ulong>) FindArray()
    {
        dac.ForgetReads();
        var (_, reads) = view.Watch(() => dac.Runtime.EnumerateHandles().Count());
        var start = reads.Find(read => read.Length == 8 && IsTable(dac.Reader.ReadPointer(read.Address))).Address;
        if (start == 0)
        {
            throw new HeapUnreadableException(
                "LeakCheck cannot find the handle tables of this runtime's Server GC. "
                + "Turn Server GC off for the tests, or update LeakCheck.");
        }

        var words = Enumerable.Range(0, MostTables).Select(index => dac.Reader.ReadPointer(start + (8 * (ulong)index)));
        return (start, [.. words.TakeWhile(IsTable)]);
    }

    /// <summary>A table points to its first segment.</summary>
    private bool IsTable(ulong table)
    {
        for (ulong offset = 0; table != 0 && offset < TableHeaderBytes; offset += 8)
        {
            if (IsSegmentOf(table, dac.Reader.ReadPointer(table + offset)))
                return true;
        }

        return false;
    }

    /// <summary>A segment is aligned to its size, and its header points back to the table.</summary>
    private bool IsSegmentOf(ulong table, ulong segment)
    {
        if (segment == 0 || segment % SegmentBytes != 0)
            return false;

        Span<byte> header = stackalloc byte[SegmentHeaderBytes];
        var count = dac.Reader.Read(segment, header);
        return count == header.Length && header.IndexOf(BitConverter.GetBytes(table)) >= 0;
    }
}
