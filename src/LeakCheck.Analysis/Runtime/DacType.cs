using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;
using Microsoft.Diagnostics.Runtime;
using Microsoft.Diagnostics.Runtime.AbstractDac;

namespace LeakCheck.Analysis.Runtime;

/// <summary>A type of the target. Names come from its metadata, which the DAC would reread at every look.</summary>
internal sealed class DacType(ulong methodTable, TypeLayout layout, TypeCatalog catalog)
    : HeapType(methodTable, layout)
{
    private const uint CategoryMask = 0x000C_0000;
    private const uint ArrayCategory = 0x0008_0000;
    private const uint VectorFlag = 0x0002_0000;
    private const int VectorBaseSize = 24;
    private const int BoxOverhead = 16;

    /// <summary>Here a method table has the element type of an array, or the dictionaries of a generic type.</summary>
    private const int InstantiationOffset = 48;

    private TypeInfo? info;
    private IReadOnlyList<FieldInfo>? declared;
    private Party? origin;

    public TypeInfo Info => info ??= catalog.Dac.Types.GetTypeInfo(MethodTable, out var found) ? found : default;

    public TargetModule? Module => Info.ModuleAddress == 0 ? null : catalog.Modules[Info.ModuleAddress];

    public override TypeName Name => field ??= TypeName.Parse(RuntimeName);

    public override Party Origin => origin ??=
        catalog.Modules.Origins.OfType(Name, HasArrayFlag ? Party.Library : Module?.Origin ?? Party.Library);

    public override DacType? Base => catalog.Find(Info.ParentMethodTable);

    public override DacType? Element => HasArrayFlag ? catalog.Find(Read(MethodTable + InstantiationOffset)) : null;

    public override IReadOnlyList<DacType?> Arguments => field ??= ReadArguments();

    public override TypeMetadata? Code => field ??= HasArrayFlag ? null : Module?.Code?.Type(Info.MetadataToken);

    public override IReadOnlyList<HeapField> Fields =>
        field ??= [.. InheritedFields.Concat(OwnFields).OrderBy(member => member.Offset)];

    /// <summary>The fields that this type adds, static ones too.</summary>
    public IReadOnlyList<FieldInfo> Declared =>
        declared ??= [.. catalog.Dac.Types.EnumerateFields(Info, InheritedFields.Count)];

    public bool IsStruct => Base?.Name.Definition == "System.ValueType";

    /// <summary>The bytes of a struct's fields, or null for any other type.</summary>
    public int? StructSize => IsStruct && BaseSize > BoxOverhead ? BaseSize - BoxOverhead : null;

    private IReadOnlyList<HeapField> InheritedFields => Base?.Fields ?? [];

    private IEnumerable<HeapField> OwnFields =>
        Declared.Where(member => member.Kind == FieldKind.Instance).Select(Describe);

    private uint Flags => catalog.Dac.Reader.Read<uint>(MethodTable);

    private bool HasArrayFlag => ElementSize != 0 && (Flags & CategoryMask) == ArrayCategory;

    /// <summary>Other than a vector, an array stores a length and a lower bound for each dimension.</summary>
    private int Rank => (Flags & VectorFlag) != 0 ? 1 : Math.Max(1, (BaseSize - VectorBaseSize) / 8);

    private string? NameFromDac => catalog.Dac.Types.GetTypeName(Info.ModuleAddress, MethodTable, Info.MetadataToken);

    private string RuntimeName => field ??= Spell();

    private string Spell()
    {
        if (HasArrayFlag)
            return $"{Element?.RuntimeName ?? "?"}[{new string(',', Rank - 1)}]";
        if (Code is null)
            return NameFromDac ?? Module?.GeneratedName(Info.MetadataToken) ?? "?";

        var arguments = Arguments.Select(argument => $"[{argument?.RuntimeName ?? "T"}]");
        return Arguments.Count == 0 ? Code.RuntimeName : $"{Code.RuntimeName}[{string.Join(',', arguments)}]";
    }

    private DacType?[] ReadArguments()
    {
        if (Code is not { Arity: > 0 } code)
            return [];

        // There is a dictionary for each generic ancestor, counted just below the table. The last is this type's.
        var table = Read(MethodTable + InstantiationOffset);
        var dictionaries = catalog.Dac.Reader.Read<ushort>(table - 4);
        var hasOwn = dictionaries > 0 && catalog.Dac.Reader.Read<ushort>(table - 2) == code.Arity;
        var own = hasOwn ? Read(table + (8 * (dictionaries - 1UL))) : 0;
        if (own == 0)
            return new DacType?[code.Arity];

        return [.. Enumerable.Range(0, code.Arity).Select(index => catalog.Find(Read(own + (8 * (ulong)index))))];
    }

    private HeapField Describe(FieldInfo field)
    {
        var code = Code?.Field(field.Token);
        var inner = StructOf(field, code?.TypeParameter);
        return new HeapField(code?.Name ?? "?", field.Offset, this, inner, code?.IsReadOnly ?? false);
    }

    /// <summary>The type of a field that is a struct, or null.</summary>
    private DacType? StructOf(FieldInfo field, int? typeParameter)
    {
        var kind = field.ElementType;
        if (kind is not (ClrElementType.Struct or ClrElementType.GenericInstantiation or ClrElementType.Var))
            return null;

        var argument = typeParameter is { } index ? Arguments.ElementAtOrDefault(index) : null;
        var type = argument ?? catalog.Find(field.MethodTable);
        return type != this && type is { IsStruct: true } ? type : null;
    }

    private ulong Read(ulong address) => catalog.Dac.Reader.ReadPointer(address);
}
