using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.Diagnostics.Runtime;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Reads a live Linux process for ClrMD. The debugging library makes thousands of tiny reads, so pages are kept until
/// <see cref="FlushCachedData"/>, which must be called after each pause begins.
/// </summary>
internal sealed unsafe class LinuxReader(int process) : IDataReader
{
    private const int PageSize = 4096;
    private const int MostPages = 2048;

    private readonly Dictionary<ulong, int> pages = [];
    private readonly byte[] cache = GC.AllocateUninitializedArray<byte>(PageSize * MostPages);

    public string DisplayName => $"process {process}";

    public bool IsThreadSafe => false;

    public OSPlatform TargetPlatform => OSPlatform.Linux;

    public Architecture Architecture => RuntimeInformation.ProcessArchitecture;

    public int ProcessId => process;

    public int PointerSize => 8;

    /// <summary>Only the runtime's own library, which is all that the debugging library asks for.</summary>
    public IEnumerable<ModuleInfo> EnumerateModules()
    {
        foreach (var line in Mappings())
        {
            if (line.EndsWith("/libcoreclr.so", StringComparison.Ordinal))
                return [new RuntimeModule(ulong.Parse(line.AsSpan(0, line.IndexOf('-')), NumberStyles.HexNumber, CultureInfo.InvariantCulture), line[line.IndexOf('/')..], this)];
        }

        return [];
    }

    public void FlushCachedData() => pages.Clear();

    /// <summary>Reads past the cache. Unlike the other members, this is thread-safe.</summary>
    public int ReadDirectly(ulong address, Span<byte> buffer)
    {
        fixed (byte* start = buffer)
        {
            var (local, remote) = (new Libc.Block((nint)start, buffer.Length), new Libc.Block((nint)address, buffer.Length));
            return (int)Math.Max(0, Libc.ReadProcess(process, &local, 1, &remote, 1, 0));
        }
    }

    public int Read(ulong address, Span<byte> buffer)
    {
        if (buffer.Length > 2 * PageSize)
            return ReadDirectly(address, buffer);

        var done = 0;
        while (done < buffer.Length && Page((address + (ulong)done) / PageSize) is var start and >= 0)
        {
            var offset = (int)((address + (ulong)done) % PageSize);
            var count = Math.Min(buffer.Length - done, PageSize - offset);
            cache.AsSpan(start + offset, count).CopyTo(buffer[done..]);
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

    public bool GetThreadContext(uint threadID, uint contextFlags, Span<byte> context) => LinuxRegisters.Read((int)threadID, context);

    private IEnumerable<string> Mappings()
    {
        try
        {
            return File.ReadLines($"/proc/{process}/maps");
        }
        catch (UnauthorizedAccessException)
        {
            throw LinuxPause.Refusal(process, process, Libc.NotPermitted);
        }
    }

    private int Page(ulong number)
    {
        if (pages.TryGetValue(number, out var start))
            return start;
        if (pages.Count == MostPages)
            pages.Clear();

        start = pages.Count * PageSize;
        return pages[number] = ReadDirectly(number * PageSize, cache.AsSpan(start, PageSize)) == PageSize ? start : -1;
    }

    /// <summary>Puts off parsing the library's ELF headers, which only the naming of generic statics needs.</summary>
    private sealed class RuntimeModule(ulong start, string path, IDataReader reader) : ModuleInfo(start, path)
    {
        public override ModuleKind Kind => ModuleKind.Elf;

        public override ulong GetExportSymbolAddress(string symbol) => TryCreate(reader, ImageBase, FileName)?.GetExportSymbolAddress(symbol) ?? 0;
    }
}
