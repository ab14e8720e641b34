using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Tests.Heaps;

/// <summary>Answers for a copied heap what the runtime answers for a real one. It has no threads.</summary>
internal sealed class ReflectedRuntime(ReflectedTypes types, HeapWriter memory) : IRuntimeView
{
    public Dictionary<ulong, StaticField> Statics { get; } = [];

    public IEnumerable<LoadedModule> Modules() =>
        from assembly in AppDomain.CurrentDomain.GetAssemblies()
        where !assembly.IsDynamic
        let module = assembly.ManifestModule
        select new LoadedModule(assembly.GetName().Name!, assembly.Location, () => ReflectedTypes.CodeOf(module));

    /// <summary>Any address that is not a weak table's handle is a handle to the object at that address.</summary>
    public ulong ReadWord(ulong address) => memory.Handles.GetValueOrDefault(address, address);

    public string? ReadString(ulong address) => memory.Strings.GetValueOrDefault(address);

    public HeapMethod? MethodAt(ulong code) =>
        memory.Methods.TryGetValue(code, out var method) ? types.MethodOf(method) : null;

    public StaticField? StaticAt(ulong slot, IReadOnlyList<HeapThread> threads) => Statics.GetValueOrDefault(slot);

    public HeapType? TypeAt(ulong methodTable) => types[methodTable];

    public IEnumerable<HeapType> InterfacesOf(HeapType type) =>
        ((ReflectedType)type).Type.GetInterfaces().Select(face => types[face]);

    public int StatementAt(ulong code) => 0;

    public bool IsUnoptimized(ulong code) => false;

    public ulong AwaitAddress(ulong resumeInfo) => 0;

    public List<SavedVariable> SavedAt(ulong code) => [];

    public IReadOnlyList<ulong>? VariableAddresses(Root slot) => null;

    public int? StructSize(Root slot, ulong address) => null;

    public IEnumerable<HeapMethod> FramesOf(HeapThread thread) => [];

    public HeapMethod? NativeCallOf(HeapThread thread) => null;

    public IEnumerable<ulong> StaticsOf(Party origin) => [];

    public IEnumerable<(ulong Context, ulong Loader)> LoadContexts() => [];

    public IEnumerable<ulong> FinalizerQueue() => [];

    public IEnumerable<ulong> Finalizable() => [];
}
