using LeakCheck.Analysis.Graph;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Names the static field that a slot of one of the runtime's anonymous arrays stands for. Modules are searched only
/// until the slot is found, the user's first. Statics of types that cannot unload are pinned, so their names are kept.
/// </summary>
internal sealed class StaticNames(TypeCatalog catalog)
{
    private readonly Dictionary<ulong, StaticField> pinned = [];
    private readonly HashSet<ulong> finished = [];
    private readonly List<(DacType Type, FieldInfo Field)> perThread = [];
    private readonly GenericInstances generics = new(catalog.Dac);

    public StaticField? At(ulong slot, IReadOnlyList<HeapThread> threads)
    {
        var tried = 0;
        if (Known() is { } known)
            return known;

        foreach (var module in PermanentModules().OrderBy(module => module.Origin))
        {
            foreach (var methodTable in TypesWithStatics(module))
                Learn(methodTable);
            if (Known() is { } learnt)
                return learnt;
        }

        return null;

        StaticField? Known()
        {
            if (threads.Count == 0)
                return pinned.GetValueOrDefault(slot);

            for (; tried < perThread.Count; tried++)
            {
                var (type, field) = perThread[tried];
                if (threads.Any(thread => AddressOn(thread, type, field) == slot))
                    return Describe(type, field);
            }

            return null;
        }
    }

    public IEnumerable<ulong> Of(Party origin)
    {
        foreach (var module in PermanentModules().Where(module => module.Origin == origin))
        {
            foreach (var methodTable in TypesWithStatics(module))
                Learn(methodTable);
        }

        return pinned.Where(pair => pair.Value.Owner.Origin == origin).Select(pair => pair.Key);
    }

    private static StaticField Describe(DacType type, FieldInfo field) =>
        new(type, type.Code?.Field(field.Token)?.Name ?? "?", field.Kind == FieldKind.ThreadStatic);

    private static bool IsNumber(FieldInfo field) =>
        field.ElementType is >= ClrElementType.Boolean and <= ClrElementType.Double;

    private static bool IsPointer(FieldInfo field) => field.ElementType
        is ClrElementType.NativeInt or ClrElementType.NativeUInt
        or ClrElementType.Pointer or ClrElementType.FunctionPointer;

    private IEnumerable<TargetModule> PermanentModules() =>
        catalog.Modules.All().Where(module => !module.IsCollectible);

    private ulong AddressOn(HeapThread thread, DacType type, FieldInfo field) =>
        catalog.Dac.Types.GetThreadStaticFieldAddress(thread.Address, type.Module!.Info, type.Info, field);

    /// <summary>Before .NET 9 the address needs a domain, and any will do.</summary>
    private ulong AddressOf(DacType type, FieldInfo field) => catalog.Dac.Types.GetStaticFieldAddress(
        new AppDomainInfo { Address = 1 }, type.Module!.Info, type.Info with { IsShared = false }, field);

    private IEnumerable<ulong> TypesWithStatics(TargetModule module)
    {
        foreach (var (methodTable, token) in catalog.Dac.Modules.EnumerateTypeDefMap(module.Info.Address))
        {
            if (!finished.Contains(methodTable) && module.Code?.Type(token) is { Arity: 0, HasStatics: true })
                yield return methodTable;
        }

        foreach (var methodTable in generics.LoadedBy(module.Info.Address).Where(type => !finished.Contains(type)))
        {
            if (catalog.Find(methodTable) is { LoaderHandle: 0, Code.HasStatics: true })
                yield return methodTable;
            else
                finished.Add(methodTable);
        }
    }

    private void Learn(ulong methodTable)
    {
        if (catalog.Find(methodTable) is not { Module: not null } type)
            return;

        // A type has no addresses until it is initialized, so it stays unfinished until then.
        var complete = true;
        foreach (var field in type.Declared.Where(field => field.Kind != FieldKind.Instance && !IsNumber(field)))
        {
            if (field.Kind == FieldKind.ThreadStatic)
            {
                if (!perThread.Exists(known => known.Type == type && known.Field.Token == field.Token))
                    perThread.Add((type, field));
            }
            else if (!IsPointer(field) && type.Code?.Field(field.Token) is { IsInImage: false })
            {
                var address = AddressOf(type, field);
                complete &= address != 0;
                if (address != 0)
                    pinned[address] = Describe(type, field);
            }
        }

        if (complete)
            finished.Add(methodTable);
    }
}
