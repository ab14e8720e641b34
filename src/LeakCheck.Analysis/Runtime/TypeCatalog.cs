using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// The target's types, kept from look to look. A method table never changes or moves, except that the address of an
/// unloaded one can be reused, so collectible types are forgotten after each look.
/// </summary>
internal sealed class TypeCatalog(DacServices dac, ModuleCatalog modules)
{
    /// <summary>The flag for a collectible type moved after .NET 8. Either bit only prompts a question.</summary>
    private const uint MaybeCollectible = 0x1000_0000 | 0x0020_0000;

    private const int ModuleOffset = 24;

    private readonly Dictionary<ulong, DacType> types = [];
    private readonly List<ulong> collectible = [];

    public DacServices Dac => dac;

    public ModuleCatalog Modules => modules;

    /// <summary>The type of an object. Reading its layout from memory is far cheaper than asking the DAC.</summary>
    public DacType Get(ulong methodTable)
    {
        if (types.TryGetValue(methodTable, out var type))
            return type;

        var layout = TypeLayout.Decode(methodTable, dac.Reader.ReadPointer);
        var mayBeCollectible = (dac.Reader.Read<uint>(methodTable) & MaybeCollectible) != 0;
        var loader = mayBeCollectible ? dac.Types.GetLoaderAllocatorHandle(methodTable) : 0;
        var needsCare = loader != 0 || (layout.Slots.Length > 0 && IsMachinery(methodTable));
        return Add(new DacType(methodTable, layout, this) { LoaderHandle = loader, NeedsCare = needsCare });
    }

    /// <summary>A type that need not have objects, or null if the handle is not a method table.</summary>
    public DacType? Find(ulong handle)
    {
        if (types.TryGetValue(handle, out var type))
            return type;
        if (handle == 0 || (handle & 7) != 0 || !dac.Types.GetTypeInfo(handle, out _))
            return null;

        try
        {
            return Get(handle);
        }
        catch (UnsteadyHeapException)
        {
            var loader = dac.Types.GetLoaderAllocatorHandle(handle);
            return Add(new DacType(handle, new TypeLayout(0, 0, []), this) { LoaderHandle = loader });
        }
    }

    public void ForgetTransient()
    {
        collectible.ForEach(methodTable => types.Remove(methodTable));
        collectible.Clear();
        modules.ForgetTransient();
    }

    /// <summary>On .NET 8 a generic type has the module that loaded it, so the search checks origins again.</summary>
    private bool IsMachinery(ulong methodTable)
    {
        var module = dac.Reader.ReadPointer(methodTable + ModuleOffset);
        return module != 0 && modules[module].Origin is Party.TestRunner or Party.LeakCheck;
    }

    private DacType Add(DacType type)
    {
        if (type.LoaderHandle != 0)
            collectible.Add(type.MethodTable);
        return types[type.MethodTable] = type;
    }
}
