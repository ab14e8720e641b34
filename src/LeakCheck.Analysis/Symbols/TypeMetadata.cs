using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Symbols;

/// <param name="Name">The name that the C# compiler would have given it.</param>
/// <param name="IsReadOnly">Whether only a constructor can set it.</param>
/// <param name="IsInImage">Whether it is static data that lies in the module's file.</param>
/// <param name="TypeParameter">The index of the type parameter that is the field's type, if one is.</param>
internal sealed record FieldCode(string Name, bool IsReadOnly, bool IsInImage, int? TypeParameter);

/// <summary>
/// What metadata says about a type definition. There is one instance for each, so they compare by reference.
/// </summary>
internal sealed class TypeMetadata(ModuleCode module, TypeDefinitionHandle handle)
{
    private readonly MetadataReader metadata = module.Metadata;
    private readonly TypeDefinition definition = module.Metadata.GetTypeDefinition(handle);
    private bool? hasStatics;
    private bool? isRenamed;
    private Dictionary<string, string>? eventFields;

    public ModuleCode Module => module;

    /// <summary>The name that the C# compiler would have given it, as are the names of its members.</summary>
    public string Name => field ??= module.Names.OfType(handle);

    /// <summary>The name in metadata.</summary>
    public string StoredName => field ??= metadata.GetString(definition.Name);

    /// <inheritdoc cref="StoredNames.Renames"/>
    public bool IsRenamed => isRenamed ??= module.Names.Renames(handle);

    /// <summary>
    /// For a closure or state machine, what its language calls the object that its method belongs to.
    /// </summary>
    public string This => VisualBasicNames.IsGeneratedType(StoredName) ? VisualBasicNames.This : "this";

    /// <summary>The full name in the runtime's notation, without generic arguments.</summary>
    public string RuntimeName => field ??= Qualifier + Escaped;

    /// <summary>False for an interface and a static class, which no object has as its type or as a base.</summary>
    public bool CanHaveObjects => !definition.Attributes.HasFlag(TypeAttributes.Interface)
        && !definition.Attributes.HasFlag(TypeAttributes.Abstract | TypeAttributes.Sealed);

    public bool IsAbstract => definition.Attributes.HasFlag(TypeAttributes.Abstract);

    public int Arity => definition.GetGenericParameters().Count;

    public TypeMetadata? Enclosing =>
        module.Names.Enclosing(handle) is { IsNil: false } outer ? module.Type(outer) : null;

    /// <summary>The innermost type that a person wrote: this one, unless it is a closure or state machine.</summary>
    public TypeMetadata Owner => IsGenerated && Enclosing is { } outer ? outer.Owner : this;

    public bool IsGenerated => Name.StartsWith('<');

    public bool HasStatics => hasStatics ??= definition.GetFields().Select(metadata.GetFieldDefinition).Any(IsStored);

    public IEnumerable<MethodCode> Methods => definition.GetMethods().Select(method => new MethodCode(module, method));

    /// <summary>Its methods, and those of its closures and state machines.</summary>
    public IEnumerable<MethodCode> MethodsWithGenerated =>
        Methods.Concat(Nested.Where(nested => nested.IsGenerated).SelectMany(nested => nested.MethodsWithGenerated));

    public MemberUses Uses => field ??= MemberUses.Of(this);

    public IEnumerable<TypeMetadata> Nested => module.Names.Nested(handle).Select(module.Type);

    /// <summary>The names of the attribute types on this type's methods.</summary>
    public IReadOnlySet<string> MethodAttributes =>
        field ??= Methods.SelectMany(method => method.Attributes).ToHashSet();

    /// <summary>The names of the <c>params</c> arrays that this type's methods take.</summary>
    public IReadOnlySet<string> ParamsNames =>
        field ??= Methods.Select(method => method.ParamsName).OfType<string>().ToHashSet();

    private string Escaped => Name.Replace(",", "\\,").Replace("[", "\\[").Replace("]", "\\]");

    private string Qualifier => (Enclosing, metadata.GetString(definition.Namespace)) switch
    {
        ({ } outer, _) => outer.RuntimeName + "+",
        (_, "") => "",
        (_, var space) => space + ".",
    };

    public bool IsStateMachineOf(MethodCode method) => module.Names.IsMachineOf(Name, method.Name);

    public FieldCode? Field(int token)
    {
        if (!module.Has(token, TableIndex.Field))
            return null;

        var field = metadata.GetFieldDefinition(MetadataTokens.FieldDefinitionHandle(token));
        var signature = metadata.GetBlobReader(field.Signature);
        signature.ReadSignatureHeader();
        return new FieldCode(
            module.Names.OfField(MetadataTokens.FieldDefinitionHandle(token)),
            (field.Attributes & FieldAttributes.InitOnly) != 0,
            (field.Attributes & FieldAttributes.HasFieldRVA) != 0,
            TypeParameterIn(signature));
    }

    /// <summary>
    /// The event that a field stores the handlers of: the one with its name, as the compiler arranges, with its name in
    /// the usual spelling of a private field, or whose <c>add</c> accessor uses it.
    /// </summary>
    public string? EventStoredIn(string field)
    {
        var bare = field is ['s' or 'm', '_', .. var rest] ? rest : field.TrimStart('_');
        return definition.GetEvents()
            .Select(member => metadata.GetString(metadata.GetEventDefinition(member).Name).Split('.')[^1])
            .FirstOrDefault(name => name == field || name.Equals(bare, StringComparison.OrdinalIgnoreCase))
            ?? (eventFields ??= EventFields.Of(module, definition)).GetValueOrDefault(field)
            ?? FieldsCalled(field).Select(module.Names.FSharpEventIn).FirstOrDefault();
    }

    public bool IsReadOnly(string field) =>
        FieldsCalled(field).Any(found => found.Attributes.HasFlag(FieldAttributes.InitOnly));

    /// <summary>The name in metadata of one of its fields.</summary>
    public string? StoredNameOf(string field) =>
        FieldsCalled(field).Select(found => metadata.GetString(found.Name)).FirstOrDefault();

    private IEnumerable<FieldDefinition> FieldsCalled(string name) =>
        definition.GetFields().Where(field => module.Names.OfField(field) == name).Select(metadata.GetFieldDefinition);

    private static bool IsStored(FieldDefinition field) =>
        field.Attributes.HasFlag(FieldAttributes.Static) && !field.Attributes.HasFlag(FieldAttributes.Literal);

    private static int? TypeParameterIn(BlobReader signature)
    {
        var code = signature.ReadSignatureTypeCode();
        return code == SignatureTypeCode.GenericTypeParameter ? signature.ReadCompressedInteger() : null;
    }
}
