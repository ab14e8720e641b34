using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Analysis.Verdict;
using LeakCheck.Model;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>A type of the target. Names come from its metadata, which is read once, where the DAC would reread it every look.</summary>
internal sealed class DacType(ulong methodTable, TypeLayout layout, TypeCatalog catalog) : HeapType(methodTable, layout)
{
    private const uint CategoryMask = 0x000C_0000;
    private const uint ArrayCategory = 0x0008_0000;
    private const uint VectorFlag = 0x0002_0000;

    /// <summary>Here a method table has the element type of an array, or the dictionaries of a generic type.</summary>
    private const int InstantiationOffset = 48;

    private TypeInfo? info;
    private IReadOnlyList<FieldInfo>? declared;
    private Origin? origin;

    public TypeInfo Info => info ??= catalog.Dac.Types.GetTypeInfo(MethodTable, out var found) ? found : default;

    public TargetModule? Module => Info.ModuleAddress == 0 ? null : catalog.Modules[Info.ModuleAddress];

    public override TypeName Name => field ??= TypeName.Parse(RuntimeName);

    public override Origin Origin => origin ??= Assemblies.Refine(HasArrayFlag ? Origin.Library : Module?.Origin ?? Origin.Library, Name);

    public override DacType? Base => catalog.Find(Info.ParentMethodTable);

    public override DacType? Element => HasArrayFlag ? catalog.Find(Read(MethodTable + InstantiationOffset)) : null;

    public override IReadOnlyList<DacType?> Arguments => field ??= ReadArguments();

    public override TypeMetadata? Code => field ??= HasArrayFlag ? null : Module?.Code?.Type(Info.MetadataToken);

    public override IReadOnlyList<HeapField> Fields => field ??=
        [.. (Base?.Fields ?? []).Concat(Declared.Where(f => f.Kind == FieldKind.Instance).Select(Describe)).OrderBy(f => f.Offset)];

    /// <summary>The fields that this type adds, static ones too.</summary>
    public IReadOnlyList<FieldInfo> Declared => declared ??= [.. catalog.Dac.Types.EnumerateFields(Info, Base?.Fields.Count ?? 0)];

    private bool HasArrayFlag => ElementSize != 0 && (catalog.Dac.Reader.Read<uint>(MethodTable) & CategoryMask) == ArrayCategory;

    private string RuntimeName => field ??= Spell();

    private string Spell()
    {
        if (HasArrayFlag)
        {
            // Other than a vector, an array stores a length and a lower bound for each dimension.
            var isVector = (catalog.Dac.Reader.Read<uint>(MethodTable) & VectorFlag) != 0;
            return $"{Element?.RuntimeName ?? "?"}[{(isVector ? "" : new string(',', Math.Max(0, ((BaseSize - 24) / 8) - 1)))}]";
        }

        if (Code is null)
            return catalog.Dac.Types.GetTypeName(Info.ModuleAddress, MethodTable, Info.MetadataToken) ?? "?";
        return Arguments.Count == 0 ? Code.RuntimeName : $"{Code.RuntimeName}[{string.Join(',', Arguments.Select(a => $"[{a?.RuntimeName ?? "T"}]"))}]";
    }

    private DacType?[] ReadArguments()
    {
        if (Code is not { Arity: > 0 and var arity })
            return [];

        // There is a dictionary for each generic ancestor, counted just below the table. The last is this type's.
        var table = Read(MethodTable + InstantiationOffset);
        var dictionaries = catalog.Dac.Reader.Read<ushort>(table - 4);
        var own = dictionaries > 0 && catalog.Dac.Reader.Read<ushort>(table - 2) == arity ? Read(table + (8 * (dictionaries - 1UL))) : 0;
        return [.. Enumerable.Range(0, arity).Select(i => own == 0 ? null : catalog.Find(Read(own + (8 * (ulong)i))))];
    }

    private HeapField Describe(FieldInfo field)
    {
        var code = Code?.Field(field.Token);
        var argument = code?.TypeParameter is { } index && index < Arguments.Count ? Arguments[index] : null;
        var inner = field.ElementType is ClrElementType.Struct or ClrElementType.GenericInstantiation or ClrElementType.Var ? argument ?? catalog.Find(field.MethodTable) : null;
        var isStruct = inner is not null && inner != this && inner.Base?.Name.Definition == "System.ValueType";
        return new HeapField(code?.Name ?? "?", field.Offset, this, isStruct ? inner : null, code?.IsReadOnly ?? false);
    }

    private ulong Read(ulong address) => catalog.Dac.Reader.ReadPointer(address);
}
