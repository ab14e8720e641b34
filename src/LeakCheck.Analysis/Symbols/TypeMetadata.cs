using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace LeakCheck.Analysis.Symbols;

/// <param name="Name">The name in metadata.</param>
/// <param name="IsReadOnly">Whether only a constructor can set it.</param>
/// <param name="IsInImage">Whether it is static data that lies in the module's file.</param>
/// <param name="TypeParameter">The index of the type parameter that is the field's type, if one is.</param>
internal sealed record FieldCode(string Name, bool IsReadOnly, bool IsInImage, int? TypeParameter);

/// <summary>What metadata says about a type definition. There is one instance for each, so they compare by reference.</summary>
internal sealed class TypeMetadata(ModuleCode module, TypeDefinitionHandle handle)
{
    private readonly MetadataReader metadata = module.Metadata;
    private readonly TypeDefinition definition = module.Metadata.GetTypeDefinition(handle);
    private bool? hasStatics;
    private Dictionary<string, string>? eventFields;

    public string Name => field ??= metadata.GetString(definition.Name);

    /// <summary>The full name in the runtime's notation, without generic arguments.</summary>
    public string RuntimeName => field ??= Enclosing is { } outer ? $"{outer.RuntimeName}+{Escaped}"
        : metadata.GetString(definition.Namespace) is { Length: > 0 } space ? $"{space}.{Escaped}" : Escaped;

    public int Arity => definition.GetGenericParameters().Count;

    public TypeMetadata? Enclosing => definition.GetDeclaringType() is { IsNil: false } outer ? module.Type(outer) : null;

    /// <summary>The innermost type that a person wrote: this one, unless it is a closure or state machine.</summary>
    public TypeMetadata Owner => IsGenerated && Enclosing is { } outer ? outer.Owner : this;

    public bool IsGenerated => Name.StartsWith('<');

    public bool HasStatics => hasStatics ??= definition.GetFields()
        .Any(member => (metadata.GetFieldDefinition(member).Attributes & (FieldAttributes.Static | FieldAttributes.Literal)) == FieldAttributes.Static);

    public IEnumerable<MethodCode> Methods => definition.GetMethods().Select(method => new MethodCode(module, method));

    public IEnumerable<TypeMetadata> Nested => definition.GetNestedTypes().Select(module.Type);

    /// <summary>The names of the attribute types on this type's methods.</summary>
    public IReadOnlySet<string> MethodAttributes => field ??= Methods.SelectMany(method => method.Attributes).ToHashSet();

    /// <summary>The names of the <c>params</c> arrays that this type's methods take.</summary>
    public IReadOnlySet<string> ParamsNames => field ??= Methods.Select(method => method.ParamsName).OfType<string>().ToHashSet();

    private string Escaped => Name.AsSpan().IndexOfAny(",[]") < 0 ? Name : Name.Replace(",", "\\,").Replace("[", "\\[").Replace("]", "\\]");

    public FieldCode? Field(int token)
    {
        if (!module.Has(token, TableIndex.Field))
            return null;

        var field = metadata.GetFieldDefinition(MetadataTokens.FieldDefinitionHandle(token));
        var signature = metadata.GetBlobReader(field.Signature);
        signature.ReadSignatureHeader();
        return new FieldCode(
            metadata.GetString(field.Name),
            (field.Attributes & FieldAttributes.InitOnly) != 0,
            (field.Attributes & FieldAttributes.HasFieldRVA) != 0,
            signature.ReadSignatureTypeCode() == SignatureTypeCode.GenericTypeParameter ? signature.ReadCompressedInteger() : null);
    }

    /// <summary>
    /// The event that a field stores the handlers of: the one with its name, as the compiler arranges, with its name in
    /// the usual spelling of a private field, or whose <c>add</c> accessor uses it.
    /// </summary>
    public string? EventStoredIn(string field)
    {
        var bare = field.StartsWith("s_", StringComparison.Ordinal) || field.StartsWith("m_", StringComparison.Ordinal) ? field[2..] : field.TrimStart('_');
        return definition.GetEvents().Select(member => metadata.GetString(metadata.GetEventDefinition(member).Name)).Select(name => name[(name.LastIndexOf('.') + 1)..])
            .FirstOrDefault(name => name == field || name.Equals(bare, StringComparison.OrdinalIgnoreCase))
            ?? (eventFields ??= EventFields.Of(module, definition)).GetValueOrDefault(field);
    }
}
