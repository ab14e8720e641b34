using System.Reflection;
using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>Answers questions about the target through the DAC, and keeps the answers that cannot change.</summary>
internal sealed class RuntimeView(TypeCatalog types) : IRuntimeView
{
    private const int MostFrames = 100_000;
    private const int LongestString = 4096;
    private const int InterfaceCountOffset = 14;
    private const int InterfaceMapOffset = 56;

    private readonly DacServices dac = types.Dac;
    private readonly StaticNames statics = new(types);

    /// <summary>Code that can unload, as a dynamic method's can, may leave its address to other code.</summary>
    private readonly Dictionary<ulong, HeapMethod?> transientMethods = [];
    private readonly Dictionary<ulong, List<SavedVariable>> transientLayouts = [];
    private readonly Dictionary<ulong, HeapMethod> methods = [];
    private readonly Dictionary<ulong, int> statements = [];
    private ulong? awaitOffset;

    public TypeCatalog Types => types;

    public void ForgetTransient()
    {
        types.ForgetTransient();
        transientMethods.Clear();
        transientLayouts.Clear();
    }

    public IEnumerable<LoadedModule> Modules() => types.Modules.All().Where(module => !module.Info.IsDynamic)
        .Select(module => new LoadedModule(module.AssemblyName, module.Info.FileName, () => module.Code));

    public ulong ReadWord(ulong address) => dac.Reader.ReadPointer(address);

    public string? ReadString(ulong address)
    {
        if (address == 0)
            return null;

        var text = new char[Math.Clamp(dac.Reader.Read<int>(address + 8), 0, LongestString)];
        return new string(text, 0, dac.Reader.Read(address + 12, MemoryMarshal.AsBytes(text.AsSpan())) / 2);
    }

    public HeapMethod? MethodAt(ulong code)
    {
        if (code == 0)
            return null;
        if (methods.TryGetValue(code, out var method) || transientMethods.TryGetValue(code, out method))
            return method;

        method = MethodOf(dac.Methods.GetMethodHandleByInstructionPointer(code));

        // A generic method's code belongs to the loader of its type arguments, whatever its own type's is.
        if (method is { Owner.LoaderHandle: 0, Code.IsGeneric: false })
            methods[code] = method;
        else
            transientMethods[code] = method;
        return method;
    }

    public int StatementAt(ulong code)
    {
        if (statements.TryGetValue(code, out var offset))
            return offset;

        var around = dac.Types.GetILMap(code, default)
            .Where(range => range.StartAddress < code && code <= range.EndAddress);
        offset = around.Select(range => Math.Max(0, range.ILOffset)).DefaultIfEmpty().Min();
        if (methods.ContainsKey(code))
            statements[code] = offset;
        return offset;
    }

    public bool IsUnoptimized(ulong code) => ForbidsOptimization(MethodAt(code)?.Code)
        || dac.Tiers.IsUnoptimized(dac.Methods.GetMethodHandleByInstructionPointer(code), code);

    public ulong AwaitAddress(ulong resumeInfo) => ReadWord(resumeInfo + (awaitOffset ??= FindAwaitOffset()));

    public List<SavedVariable> SavedAt(ulong code)
    {
        if (!transientLayouts.TryGetValue(code, out var saved))
            transientLayouts[code] = saved = new ContinuationLayouts(dac).At(code);
        return saved;
    }

    public IReadOnlyList<ulong>? VariableAddresses(Root slot) => HomesOf(slot)?.ConvertAll(home => home.Address);

    public int? StructSize(Root slot, ulong address) =>
        types.Find(HomesOf(slot)?.Find(home => home.Address == address).Type ?? 0)?.StructSize;

    public IEnumerable<HeapMethod> FramesOf(HeapThread thread) => Walk(thread)
        .Where(frame => !frame.IsInternalFrame)
        .Select(frame => MethodAt(frame.InstructionPointer))
        .OfType<HeapMethod>();

    public HeapMethod? NativeCallOf(HeapThread thread) => Walk(thread)
        .TakeWhile(frame => frame.IsInternalFrame)
        .Select(frame => MethodOf(frame.InnerMethodMethodHandle))
        .FirstOrDefault(method => method is not null);

    public StaticField? StaticAt(ulong slot, IReadOnlyList<HeapThread> threads) => statics.At(slot, threads);

    public IEnumerable<ulong> StaticsOf(Party origin) => statics.Of(origin);

    public HeapType? TypeAt(ulong methodTable) => types.Find(methodTable);

    public IEnumerable<(ulong Context, ulong Loader)> LoadContexts() => types.Modules.All()
        .Where(module => module.IsCollectible)
        .Select(AnyTypeOf)
        .Where(type => type != 0)
        .Select(type => (dac.Types.GetAssemblyLoadContextAddress(type), LoaderOf(type)))
        .Distinct();

    public IEnumerable<ulong> FinalizerQueue() => FinalizerEntries(from: ^3);

    public IEnumerable<ulong> Finalizable() => FinalizerEntries(from: 0);

    public IEnumerable<HeapType> InterfacesOf(HeapType type)
    {
        var map = ReadWord(type.MethodTable + InterfaceMapOffset);
        return Enumerable.Range(0, dac.Reader.Read<ushort>(type.MethodTable + InterfaceCountOffset))
            .Select(i => types.Find(ReadWord(map + (8 * (ulong)i)))).OfType<HeapType>();
    }

    /// <summary>From .NET 11 on, the DAC does not report such a method as unoptimized.</summary>
    private static bool ForbidsOptimization(MethodCode? method) => method is { Module.IsUnoptimized: true }
        || method?.Definition.ImplAttributes.HasFlag(MethodImplAttributes.NoOptimization) == true;

    /// <summary>
    /// The queue has a part for each generation, then the objects that are due: critical ones, and the rest. The bounds
    /// are the parts' ends. The first part is that of the pinned heap, whose arrays have no finalizers.
    /// </summary>
    private IEnumerable<ulong> FinalizerEntries(Index from)
    {
        var queues = dac.Heap.EnumerateSubHeaps().Select(heap => heap.FinalizationPointers);
        foreach (var bounds in queues.Where(bounds => bounds.Length >= 3))
        {
            for (var slot = bounds[from]; slot < bounds[^1]; slot += 8)
                yield return ReadWord(slot);
        }
    }

    private List<VariableHome>? HomesOf(Root slot) =>
        slot.Thread is { } thread ? dac.Variables.Read(thread.SystemId, slot.Code, slot.Place.Frame) : null;

    private IEnumerable<StackFrameInfo> Walk(HeapThread thread) =>
        dac.Threads.EnumerateStackTrace(thread.SystemId, includeContext: false, MostFrames, traceErrors: false);

    private ulong AnyTypeOf(TargetModule module) =>
        dac.Modules.EnumerateTypeDefMap(module.Info.Address).FirstOrDefault(type => type.MethodTable != 0).MethodTable;

    private ulong LoaderOf(ulong methodTable) => ReadWord(dac.Types.GetLoaderAllocatorHandle(methodTable));

    private ulong FindAwaitOffset() => dac.Descriptor.Offset("AsyncResumeInfo", "DiagnosticIP")
        ?? throw new HeapUnreadableException(
            $".NET {dac.Version.ToString(2)} does not say which async method a continuation belongs to. "
            + "Update LeakCheck.");

    private HeapMethod? MethodOf(ulong handle) =>
        handle != 0 && types.Find(dac.Methods.GetMethodHandleContainingType(handle)) is { } owner
        && dac.Methods.GetMethodInfo(handle, out var info) && owner.Module?.Code?.Method(info.Token) is { } code
            ? new HeapMethod(owner, code.Name, code)
            : null;
}
