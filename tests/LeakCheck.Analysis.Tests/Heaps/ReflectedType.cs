using System.Reflection;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tests.Heaps;

/// <summary>A real type, laid out with a word for each field and with its structs spread out in place.</summary>
internal sealed class ReflectedType(Type type, ReflectedTypes types)
    : HeapType((ulong)type.TypeHandle.Value, LayoutOf(type))
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public Type Type => type;

    public override TypeName Name { get; } = TypeName.Parse(type.ToString());

    public override Party Origin => types.OriginOf(type, Name);

    public override HeapType? Base => type.BaseType is { } parent ? types[parent] : null;

    public override HeapType? Element => type.IsArray ? types[type.GetElementType()!] : null;

    public override IReadOnlyList<HeapType?> Arguments =>
        [.. type.GenericTypeArguments.Select(argument => types[argument])];

    public override IReadOnlyList<HeapField> Fields => field ??= [.. Describe()];

    public override TypeMetadata? Code =>
        type.IsArray ? null : ReflectedTypes.CodeOf(type.Module)?.Type(type.MetadataToken);

    public static bool IsStruct(Type type) => type is { IsValueType: true, IsPrimitive: false, IsEnum: false };

    public static bool IsReference(Type type) =>
        type is { IsValueType: false, IsPointer: false, IsFunctionPointer: false };

    /// <summary>The instance fields, those of base classes first.</summary>
    public static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null || type.IsPrimitive || type == typeof(string)
            ? []
            : FieldsOf(type.BaseType).Concat(type.GetFields(Declared));

    /// <summary>For each word of a value of this type, whether it is a reference.</summary>
    public static bool[] WordsOf(Type type) => IsStruct(type) ? BodyOf(type) : [IsReference(type)];

    private static bool[] BodyOf(Type type) =>
        [.. FieldsOf(type).SelectMany(member => WordsOf(member.FieldType)).DefaultIfEmpty()];

    private static TypeLayout LayoutOf(Type type)
    {
        var words = type.IsArray ? WordsOf(type.GetElementType()!) : BodyOf(type);
        var first = type.IsArray ? 2 : 1;
        int[] slots = [.. Enumerable.Range(first, words.Length).Where(slot => words[slot - first])];
        var bytes = 8 * words.Length;
        return type.IsArray ? new TypeLayout(24, bytes, slots) : new TypeLayout(16 + bytes, 0, slots);
    }

    private IEnumerable<HeapField> Describe()
    {
        var offset = 0;
        foreach (var member in FieldsOf(type))
        {
            var inner = IsStruct(member.FieldType) ? types[member.FieldType] : null;
            yield return new HeapField(member.Name, offset, types[member.DeclaringType!], inner, member.IsInitOnly);
            offset += 8 * WordsOf(member.FieldType).Length;
        }
    }
}
