using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Analysis.Verdict;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>A module of the target, with its metadata read on first use.</summary>
internal sealed class TargetModule(ClrModuleInfo info, IDataReader reader, bool isCollectible)
{
    private readonly Lazy<ModuleCode?> code = new(() => Load(info, reader));
    private Origin? origin;

    public ClrModuleInfo Info => info;

    public bool IsCollectible => isCollectible;

    public ModuleCode? Code => code.Value;

    public Origin Origin => origin ??= Assemblies.OriginOf(
        info.FileName is { Length: > 4 } file && !info.IsDynamic ? Path.GetFileNameWithoutExtension(Model.TraceText.FileName(file)) : Code?.AssemblyName ?? "");

    private static ModuleCode? Load(ClrModuleInfo info, IDataReader reader)
    {
        var metadata = new byte[info.MetadataSize < int.MaxValue ? info.MetadataSize : 0];
        var inMemory = metadata.Length > 0 && reader.Read(info.MetadataAddress, metadata) == metadata.Length;
        return ModuleCode.Open(inMemory ? metadata : null, info.IsDynamic ? null : info.FileName, () =>
        {
            // An assembly loaded from bytes has no file, and its image is those bytes.
            var image = new byte[info.Layout == ModuleLayout.Flat && !info.IsDynamic && info.Size < int.MaxValue ? info.Size : 0];
            return image.Length > 0 && reader.Read(info.ImageBase, image) == image.Length ? image : null;
        });
    }
}

/// <summary>The target's modules. Those that can unload or grow are forgotten after each look.</summary>
internal sealed class ModuleCatalog(DacServices dac)
{
    private readonly Dictionary<ulong, TargetModule> modules = [];
    private ulong? permanentLoader;

    public TargetModule this[ulong address]
    {
        get
        {
            if (modules.TryGetValue(address, out var module))
                return module;

            permanentLoader ??= dac.Types.GetTypeInfo(dac.Heap.State.ObjectMethodTable, out var root) ? dac.Modules.GetModuleInfo(root.ModuleAddress).LoaderAllocator : 0;
            var info = dac.Modules.GetModuleInfo(address);
            return modules[address] = new TargetModule(info, dac.Reader, isCollectible: info.LoaderAllocator != permanentLoader || permanentLoader == 0);
        }
    }

    public IEnumerable<TargetModule> All() => dac.ModuleAddresses().Select(address => this[address]);

    public void ForgetTransient()
    {
        foreach (var (address, module) in modules)
        {
            if (module.IsCollectible || module.Info.IsDynamic)
                modules.Remove(address);
        }
    }
}
