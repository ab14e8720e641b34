using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Reads a live process for ClrMD. The debugging library makes thousands of tiny reads, so pages are kept until
/// <see cref="FlushCachedData"/>, which must be called after each pause begins.
/// </summary>
internal abstract unsafe class ProcessReader(int process) : IDataReader
{
    private const int PageSize = 4096;
    private const int MostPages = 2048;
    private const int Unreadable = -1;

    private readonly Dictionary<ulong, int> pages = [];
    private readonly byte[] cache = GC.AllocateUninitializedArray<byte>(PageSize * MostPages);

    public string DisplayName => $"process {process}";

    public bool IsThreadSafe => false;

    public abstract OSPlatform TargetPlatform { get; }

    public Architecture Architecture => RuntimeInformation.ProcessArchitecture;

    public int ProcessId => process;

    public int PointerSize => 8;

    /// <summary>Holds every thread still until the result is disposed.</summary>
    public abstract IDisposable Pause();

    /// <summary>Only the runtime's own library, which is all that the debugging library asks for.</summary>
    public abstract IEnumerable<ModuleInfo> EnumerateModules();

    /// <summary>Succeeds only for a thread that the current pause holds still.</summary>
    public abstract bool GetThreadContext(uint threadID, uint contextFlags, Span<byte> context);

    /// <summary>Reads past the cache. Unlike the other members, this is thread-safe.</summary>
    public abstract int ReadDirectly(ulong address, Span<byte> buffer);

    public void FlushCachedData() => pages.Clear();

    public int Read(ulong address, Span<byte> buffer)
    {
        if (buffer.Length > 2 * PageSize)
            return ReadDirectly(address, buffer);

        var done = 0;
        while (done < buffer.Length)
        {
            var (page, offset) = Math.DivRem(address + (ulong)done, PageSize);
            var start = Load(page);
            if (start == Unreadable)
                break;

            var count = Math.Min(buffer.Length - done, PageSize - (int)offset);
            cache.AsSpan(start + (int)offset, count).CopyTo(buffer[done..]);
            done += count;
        }

        return done;
    }

    public bool Read<T>(ulong address, out T value)
        where T : unmanaged
    {
        T read = default;
        var whole = Read(address, new Span<byte>(&read, sizeof(T))) == sizeof(T);
        value = whole ? read : default;
        return whole;
    }

    public T Read<T>(ulong address)
        where T : unmanaged => Read(address, out T value) ? value : default;

    public bool ReadPointer(ulong address, out ulong value) => Read(address, out value);

    public ulong ReadPointer(ulong address) => Read<ulong>(address);

    /// <summary>Returns where a page lies in the cache.</summary>
    private int Load(ulong page)
    {
        if (pages.TryGetValue(page, out var start))
            return start;
        if (pages.Count == MostPages)
            pages.Clear();

        start = pages.Count * PageSize;
        var count = ReadDirectly(page * PageSize, cache.AsSpan(start, PageSize));
        return pages[page] = count == PageSize ? start : Unreadable;
    }
}
