using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>The target's memory as the DAC sees it. <see cref="HandleTables"/> watches its reads and changes one of them.</summary>
internal sealed class DacReader(IDataReader target) : IDataReader
{
    /// <summary>While it is set, the address of each pointer that is read.</summary>
    public List<ulong>? PointerReads { get; set; }

    /// <summary>While it is set, a pointer that is read in place of the one at an address. The target is not written to.</summary>
    public (ulong Address, ulong Value)? Substitute { get; set; }

    public string DisplayName => target.DisplayName;

    public bool IsThreadSafe => false;

    public OSPlatform TargetPlatform => target.TargetPlatform;

    public Architecture Architecture => target.Architecture;

    public int ProcessId => target.ProcessId;

    public int PointerSize => target.PointerSize;

    public int Read(ulong address, Span<byte> buffer)
    {
        if (buffer.Length == sizeof(ulong))
            PointerReads?.Add(address);
        if (buffer.Length != sizeof(ulong) || Substitute is not { } pointer || pointer.Address != address)
            return target.Read(address, buffer);

        MemoryMarshal.Write(buffer, pointer.Value);
        return buffer.Length;
    }

    public bool Read<T>(ulong address, out T value)
        where T : unmanaged => target.Read(address, out value);

    public T Read<T>(ulong address)
        where T : unmanaged => target.Read<T>(address);

    public bool ReadPointer(ulong address, out ulong value) => target.ReadPointer(address, out value);

    public ulong ReadPointer(ulong address) => target.ReadPointer(address);

    public IEnumerable<ModuleInfo> EnumerateModules() => target.EnumerateModules();

    public bool GetThreadContext(uint threadID, uint contextFlags, Span<byte> context) => target.GetThreadContext(threadID, contextFlags, context);

    public void FlushCachedData() => target.FlushCachedData();
}
