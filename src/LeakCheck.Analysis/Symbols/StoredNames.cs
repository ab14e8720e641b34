using System.Reflection.Emit;
using System.Reflection.Metadata;

namespace LeakCheck.Analysis.Symbols;

/// <summary>Which names the types and members of a module go by.</summary>
internal enum Naming
{
    /// <inheritdoc cref="CSharpNames"/>
    CSharp,

    /// <summary>Those in metadata, of which release 0.1.0 made its signatures.</summary>
    Stored,
}

/// <summary>Gives the types and members of a module the names that they have in its metadata.</summary>
internal class StoredNames(ModuleCode module)
{
    protected ModuleCode Module => module;

    protected MetadataReader Metadata { get; } = module.Metadata;

    private ILookup<TypeDefinitionHandle, TypeDefinitionHandle> Nesting =>
        field ??= Metadata.TypeDefinitions.ToLookup(Enclosing);

    public virtual string OfType(TypeDefinitionHandle type) => module.Type(type).StoredName;

    public virtual TypeDefinitionHandle Enclosing(TypeDefinitionHandle type) =>
        Metadata.GetTypeDefinition(type).GetDeclaringType();

    public virtual string OfMethod(MethodDefinitionHandle handle) => Stored(handle);

    public virtual string OfField(FieldDefinitionHandle handle) => Stored(handle);

    /// <summary>
    /// For a field that is an <c>Event</c> of F#, the property that publishes it, or else its own name.
    /// </summary>
    public virtual string? FSharpEventIn(FieldDefinition field) => null;

    /// <summary>Whether a type has the body of an <c>async</c> method or iterator, going by their names.</summary>
    public virtual bool IsMachineOf(string type, string method) =>
        type.StartsWith($"<{method}>d", StringComparison.Ordinal);

    /// <summary>Whether an instruction uses a field or method.</summary>
    public virtual bool IsUse(Instruction step) => step.NamesMember && step.Code != OpCodes.Ldtoken;

    public IEnumerable<TypeDefinitionHandle> Nested(TypeDefinitionHandle type) => Nesting[type];

    /// <summary>The name of the field or method that an instruction names.</summary>
    public string OfMember(EntityHandle operand)
    {
        var member = Definitions.Of(Metadata, operand);
        return member.Kind switch
        {
            HandleKind.FieldDefinition => OfField((FieldDefinitionHandle)member),
            HandleKind.MethodDefinition => OfMethod((MethodDefinitionHandle)member),
            _ => Metadata.GetString(Metadata.GetMemberReference((MemberReferenceHandle)member).Name),
        };
    }

    /// <summary>Whether a type, or one of its members, goes by another name than the stored one.</summary>
    public bool Renames(TypeDefinitionHandle handle)
    {
        var type = Metadata.GetTypeDefinition(handle);
        return OfType(handle) != module.Type(handle).StoredName
            || type.GetFields().Any(field => OfField(field) != Stored(field))
            || type.GetMethods().Any(method => OfMethod(method) != Stored(method));
    }

    private string Stored(FieldDefinitionHandle field) => Metadata.GetString(Metadata.GetFieldDefinition(field).Name);

    private string Stored(MethodDefinitionHandle method) =>
        Metadata.GetString(Metadata.GetMethodDefinition(method).Name);
}
