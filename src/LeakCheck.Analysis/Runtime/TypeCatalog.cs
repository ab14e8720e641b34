using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// The target's types, kept from look to look. A method table never changes or moves, except that the address of an
/// unloaded one can be reused, so collectible types are forgotten after each look.
/// </summary>
internal sealed class TypeCatalog(DacServices dac, ModuleCatalog modules)
{
    /// <summary>The flag for a collectible type moved after .NET 8. Either bit only prompts asking the runtime.</summary>
    private const uint MaybeCollectible = 0x1000_0000 | 0x0020_0000;

    private const int ModuleOffset = 24;

    private readonly Dictionary<ulong, DacType> types = [];
    private readonly List<ulong> collectible = [];

    public DacServices Dac => dac;

    public ModuleCatalog Modules => modules;

    /// <summary>The type of an object. Its layout is read straight from memory, which is far cheaper than asking the DAC.</summary>
    public DacType Get(ulong methodTable)
    {
        if (types.TryGetValue(methodTable, out var type))
            return type;

        var layout = TypeLayout.Decode(methodTable, dac.Reader.ReadPointer);
        var loader = (dac.Reader.Read<uint>(methodTable) & MaybeCollectible) == 0 ? 0 : dac.Types.GetLoaderAllocatorHandle(methodTable);

        // On .NET 8 this is the module that loaded a generic type, so the search's rules check the origin again.
        var module = dac.Reader.ReadPointer(methodTable + ModuleOffset);
        return Add(new DacType(methodTable, layout, this)
        {
            LoaderHandle = loader,
            NeedsCare = loader != 0 || (layout.Slots.Length > 0 && module != 0 && modules[module].Origin is Origin.TestRunner or Origin.LeakCheck),
        });
    }

    /// <summary>A type that need not have objects, such as an interface, or null if the handle is not a method table.</summary>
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
            return Add(new DacType(handle, new TypeLayout(0, 0, []), this) { LoaderHandle = dac.Types.GetLoaderAllocatorHandle(handle) });
        }
    }

    public void ForgetTransient()
    {
        collectible.ForEach(methodTable => types.Remove(methodTable));
        collectible.Clear();
        modules.ForgetTransient();
    }

    private DacType Add(DacType type)
    {
        if (type.LoaderHandle != 0)
            collectible.Add(type.MethodTable);
        return types[type.MethodTable] = type;
    }
}
