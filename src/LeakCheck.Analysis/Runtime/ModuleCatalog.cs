using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Runtime;

/// <summary>The target's modules. Those that can unload or grow are forgotten after each look.</summary>
internal sealed class ModuleCatalog(DacServices dac, IOrigins origins, Naming naming)
{
    private readonly Dictionary<ulong, TargetModule> modules = [];
    private ulong? permanentLoader;

    public IOrigins Origins => origins;

    public TargetModule this[ulong address]
    {
        get
        {
            if (modules.TryGetValue(address, out var module))
                return module;

            permanentLoader ??= LoaderOfObject();
            var info = dac.Modules.GetModuleInfo(address);
            var isCollectible = info.LoaderAllocator != permanentLoader || permanentLoader == 0;
            return modules[address] = new TargetModule(info, dac.Reader, origins, naming, isCollectible);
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

    private ulong LoaderOfObject() => dac.Types.GetTypeInfo(dac.Heap.State.ObjectMethodTable, out var type)
        ? dac.Modules.GetModuleInfo(type.ModuleAddress).LoaderAllocator
        : 0;
}
