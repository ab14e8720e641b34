using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>A module of the target, with its metadata read on first use.</summary>
internal sealed class TargetModule(
    ClrModuleInfo info, IDataReader reader, IOrigins origins, Naming naming, bool isCollectible)
{
    private readonly Lazy<ModuleCode?> code = new(() => Load(info, reader, naming));
    private readonly Lazy<ModuleCode?> generated =
        new(() => info.IsDynamic ? GeneratedMetadata.Read(reader, info.Address) : null);

    private Party? origin;

    public ClrModuleInfo Info => info;

    public bool IsCollectible => isCollectible;

    public ModuleCode? Code => code.Value;

    public Party Origin => origin ??= naming == Naming.Stored && LanguageRuntimes.Assemblies.Contains(AssemblyName)
        ? Party.User
        : origins.OfAssembly(AssemblyName);

    /// <summary>The file's name is far cheaper to get than the metadata.</summary>
    public string AssemblyName => info is { IsDynamic: false, FileName: { Length: > 4 } file }
        ? Path.GetFileNameWithoutExtension(Model.TraceText.FileName(file))
        : Code?.AssemblyName ?? "";

    /// <summary>The name of a type in a module that was generated at run time, or else null.</summary>
    public string? GeneratedName(int token) => generated.Value?.Type(token)?.RuntimeName;

    private static ModuleCode? Load(ClrModuleInfo info, IDataReader reader, Naming naming)
    {
        var metadata = Copy(reader, info.MetadataAddress, info.MetadataSize);

        // An assembly loaded from bytes has no file, and its image is those bytes.
        var imageSize = info is { Layout: ModuleLayout.Flat, IsDynamic: false } ? info.Size : 0;
        var path = info.IsDynamic ? null : info.FileName;
        return ModuleCode.Open(metadata, path, () => Copy(reader, info.ImageBase, imageSize), naming);
    }

    private static byte[]? Copy(IDataReader reader, ulong address, ulong size)
    {
        if (size is 0 or >= int.MaxValue)
            return null;

        var bytes = new byte[size];
        return reader.Read(address, bytes) == bytes.Length ? bytes : null;
    }
}
