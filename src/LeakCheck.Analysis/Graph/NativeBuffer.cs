using System.Runtime.InteropServices;

namespace LeakCheck.Analysis.Graph;

/// <summary>
/// Memory outside the managed heap that is reused from look to look. Pages cost nothing until they are touched.
/// </summary>
internal sealed unsafe class NativeBuffer : IDisposable
{
    private const nuint HugePage = 2 << 20;
    private const int AdviseHugePages = 14;
    private const int AdviseNotNeeded = 4;

    private void* start;
    private nuint capacity;

    /// <summary>Returns at least <paramref name="bytes"/> of memory with undefined contents.</summary>
    public void* Reserve(nuint bytes)
    {
        if (bytes <= capacity)
            return start;

        Dispose();
        var size = (bytes + (bytes / 4) + HugePage) & ~(HugePage - 1);
        start = NativeMemory.AlignedAlloc(size, HugePage);
        capacity = size;

        // Faulting in small pages costs several times more than copying a large heap does.
        if (OperatingSystem.IsLinux() && bytes >= 8 * HugePage)
            _ = Advise(start, size, AdviseHugePages);
        return start;
    }

    /// <summary>Gives the memory back. The buffer can be reserved again.</summary>
    public void Dispose()
    {
        // The C allocator may keep a freed block for itself.
        if (OperatingSystem.IsLinux() && start is not null)
            _ = Advise(start, capacity, AdviseNotNeeded);
        NativeMemory.AlignedFree(start);
        start = null;
        capacity = 0;
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(void* address, nuint length, int advice);
}
