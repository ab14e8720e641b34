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
                view.Substitute = (address, table);
                dac.ForgetReads();
                handles.AddRange(dac.Runtime.EnumerateHandles());
            }
        }
        finally
        {
            view.Substitute = null;
            dac.ForgetReads();
        }

        return handles.DistinctBy(handle => handle.Address);
    }

    /// <summary>The array starts at the first pointer to a table that the DAC reads.</summary>
    private (ulong, List<ulong>) FindArray()
    {
        var reads = view.PointerReads = [];
        dac.ForgetReads();
        _ = dac.Runtime.EnumerateHandles().Count();
        view.PointerReads = null;

        var start = reads.Find(address => IsTable(dac.Reader.ReadPointer(address)));
        return start == 0
            ? throw new HeapUnreadableException("LeakCheck cannot find the handle tables of this runtime's Server GC. Turn Server GC off for the tests, or update LeakCheck.")
            : (start, [.. Enumerable.Range(0, MostTables).Select(index => dac.Reader.ReadPointer(start + (8 * (ulong)index))).TakeWhile(IsTable)]);
    }

    /// <summary>A table points to its first segment, which is aligned to its size and whose header points back.</summary>
    private bool IsTable(ulong table)
    {
        var header = new byte[SegmentHeaderBytes];
        for (ulong offset = 0; table != 0 && offset < TableHeaderBytes; offset += 8)
        {
            var segment = dac.Reader.ReadPointer(table + offset);
            if (segment != 0 && segment % SegmentBytes == 0 && dac.Reader.Read(segment, header) == header.Length && header.AsSpan().IndexOf(BitConverter.GetBytes(table)) >= 0)
                return true;
        }

        return false;
    }
}
