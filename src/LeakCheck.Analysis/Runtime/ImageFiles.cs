using System.Reflection.PortableExecutable;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Supplies the pages of assemblies that a dump with only the heap leaves out, such as those that say which slots of a
/// precompiled frame hold references. ClrMD would do so through its symbol server code, which the inspector lacks.
/// </summary>
internal sealed class ImageFiles : IDisposable
{
    private const ulong PageSize = 4096;

    private readonly List<ClrModuleInfo> modules = [];
    private readonly Dictionary<string, PEReader> files = [];

    public void Add(IEnumerable<ClrModuleInfo> loaded) =>
        modules.AddRange([.. loaded.Where(module => !module.IsDynamic && File.Exists(module.FileName))]);

    /// <summary>Takes each page from the dump if it is there, since the process may have written to it.</summary>
    public int Read(IDataReader dump, ulong address, Span<byte> buffer)
    {
        var done = 0;
        while (done < buffer.Length)
        {
            var next = address + (ulong)done;
            var page = buffer.Slice(done, Math.Min(buffer.Length - done, (int)(PageSize - (next % PageSize))));
            var count = dump.Read(next, page);
            if (count <= 0)
                count = ReadFile(next, page);
            if (count == 0)
                break;

            done += count;
        }

        return done;
    }

    public void Dispose()
    {
        foreach (var file in files.Values)
            file.Dispose();
    }

    private int ReadFile(ulong address, Span<byte> buffer)
    {
        var module = modules.Find(module => module.ImageBase <= address && address < module.ImageBase + module.Size);
        if (module.FileName is not { } path)
            return 0;
        if (!files.TryGetValue(path, out var file))
            files[path] = file = new PEReader(File.OpenRead(path));

        // A flat image is the file as it is. Any other has its sections moved to their addresses.
        var offset = (int)(address - module.ImageBase);
        var isInPlace = module.Layout == ModuleLayout.Flat || offset < file.PEHeaders.PEHeader!.SizeOfHeaders;
        var (block, start) = isInPlace ? (file.GetEntireImage(), offset) : (file.GetSectionData(offset), 0);
        var count = Math.Clamp(block.Length - start, 0, buffer.Length);
        if (count > 0)
            block.GetContent(start, count).CopyTo(buffer);
        return count;
    }
}
