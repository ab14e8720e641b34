using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>A piece of the target's memory that the DAC has asked for.</summary>
internal readonly record struct DacRead(ulong Address, int Length)
{
    public ulong End => Address + (ulong)Length;
}

/// <summary>The target's memory as the DAC sees it. Some words are changed for it, to get round its faults.</summary>
internal sealed class DacReader(IDataReader target, ImageFiles? images) : IDataReader
{
    private List<DacRead>? watched;

    /// <summary>Words that are read in place of those at their addresses. The target is not written to.</summary>
    public Dictionary<ulong, ulong> Overlay { get; } = [];

    public string DisplayName => target.DisplayName;

    public bool IsThreadSafe => false;

    public OSPlatform TargetPlatform => target.TargetPlatform;

    public Architecture Architecture => target.Architecture;

    public int ProcessId => target.ProcessId;

    public int PointerSize => target.PointerSize;

    /// <summary>Lists what the DAC reads for some work, which is only what it has not kept from earlier.</summary>
    public (T Result, List<DacRead> Reads) Watch<T>(Func<T> work)
    {
        var reads = watched = [];
        try
        {
            return (work(), reads);
        }
        finally
        {
            watched = null;
        }
    }

    public int Read(ulong address, Span<byte> buffer)
    {
        watched?.Add(new DacRead(address, buffer.Length));
        var count = images?.Read(target, address, buffer) ?? target.Read(address, buffer);
        for (var offset = 0; Overlay.Count > 0 && offset + sizeof(ulong) <= buffer.Length; offset += sizeof(ulong))
        {
            if (offset <= count && Overlay.TryGetValue(address + (ulong)offset, out var word))
            {
                MemoryMarshal.Write(buffer[offset..], word);
                count = Math.Max(count, offset + sizeof(ulong));
            }
        }

        return count;
    }

    public bool Read<T>(ulong address, out T value)
        where T : unmanaged => target.Read(address, out value);

    public T Read<T>(ulong address)
        where T : unmanaged => target.Read<T>(address);

    public bool ReadPointer(ulong address, out ulong value) => target.ReadPointer(address, out value);

    public ulong ReadPointer(ulong address) => target.ReadPointer(address);

    public IEnumerable<ModuleInfo> EnumerateModules() => images is null
        ? target.EnumerateModules()
        : target.EnumerateModules().Where(module => DacFile.IsRuntime(module.FileName)).Select(RuntimeModule.Of);

    public bool GetThreadContext(uint threadID, uint contextFlags, Span<byte> context) =>
        target.GetThreadContext(threadID, contextFlags, context);

    public void FlushCachedData() => target.FlushCachedData();
}
