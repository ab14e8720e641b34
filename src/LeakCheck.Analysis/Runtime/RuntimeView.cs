using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;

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
    private readonly Dictionary<ulong, HeapMethod> methods = [];
    private readonly Dictionary<ulong, int> statements = [];

    public TypeCatalog Types => types;

    public void ForgetTransient()
    {
        types.ForgetTransient();
        transientMethods.Clear();
    }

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
        return method is { Owner.LoaderHandle: 0, Code.IsGeneric: false } ? methods[code] = method : transientMethods[code] = method;
    }

    public int StatementAt(ulong code)
    {
        if (statements.TryGetValue(code, out var offset))
            return offset;

        offset = dac.Types.GetILMap(code, default).Where(range => range.StartAddress < code && code <= range.EndAddress).Select(range => Math.Max(0, range.ILOffset)).DefaultIfEmpty().Min();
        return methods.ContainsKey(code) ? statements[code] = offset : offset;
    }

    public bool IsUnoptimized(ulong code) => dac.Tiers.IsUnoptimized(dac.Methods.GetMethodHandleByInstructionPointer(code), code);

    public IEnumerable<HeapMethod> FramesOf(HeapThread thread) =>
        dac.Threads.EnumerateStackTrace(thread.SystemId, includeContext: false, MostFrames, traceErrors: false)
            .Where(frame => !frame.IsInternalFrame).Select(frame => MethodAt(frame.InstructionPointer)).OfType<HeapMethod>();

    public HeapMethod? NativeCallOf(HeapThread thread) =>
        dac.Threads.EnumerateStackTrace(thread.SystemId, includeContext: false, MostFrames, traceErrors: false)
            .TakeWhile(frame => frame.IsInternalFrame).Select(frame => MethodOf(frame.InnerMethodMethodHandle)).OfType<HeapMethod>().FirstOrDefault();

    public StaticField? StaticAt(ulong slot, IReadOnlyList<HeapThread> threads) => statics.At(slot, threads);

    public IEnumerable<ulong> StaticsOf(Origin origin) => statics.Of(origin);

    public HeapType? TypeAt(ulong methodTable) => types.Find(methodTable);

    public IEnumerable<(ulong Context, ulong Loader)> LoadContexts() => types.Modules.All()
        .Where(module => module.IsCollectible)
        .SelectMany(module => dac.Modules.EnumerateTypeDefMap(module.Info.Address).Where(type => type.MethodTable != 0).Take(1))
        .Select(type => (dac.Types.GetAssemblyLoadContextAddress(type.MethodTable), ReadWord(dac.Types.GetLoaderAllocatorHandle(type.MethodTable))))
        .Distinct();

    public IEnumerable<ulong> FinalizerQueue()
    {
        // The queue is cut into a part for each generation, then the objects that are due: critical ones, and the rest.
        foreach (var bounds in dac.Heap.EnumerateSubHeaps().Select(heap => heap.FinalizationPointers).Where(bounds => bounds.Length >= 3))
        {
            for (var slot = bounds[^3]; slot < bounds[^1]; slot += 8)
                yield return ReadWord(slot);
        }
    }

    public IEnumerable<HeapType> InterfacesOf(HeapType type)
    {
        var map = ReadWord(type.MethodTable + InterfaceMapOffset);
        return Enumerable.Range(0, dac.Reader.Read<ushort>(type.MethodTable + InterfaceCountOffset))
            .Select(i => types.Find(ReadWord(map + (8 * (ulong)i)))).OfType<HeapType>();
    }

    private HeapMethod? MethodOf(ulong handle) =>
        handle != 0 && types.Find(dac.Methods.GetMethodHandleContainingType(handle)) is { } owner
        && dac.Methods.GetMethodInfo(handle, out var info) && owner.Module?.Code?.Method(info.Token) is { } code
            ? new HeapMethod(owner, code.Name, code)
            : null;
}
