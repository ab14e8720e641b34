using System.Collections.Immutable;
using System.Reflection;
using System.Reflection.Metadata;
using LeakCheck.Analysis.Symbols;
using Generics = (
    System.Collections.Generic.IReadOnlyList<LeakCheck.Analysis.Flow.TypeUse> OfType,
    System.Collections.Generic.IReadOnlyList<LeakCheck.Analysis.Flow.TypeUse> OfMethod);

namespace LeakCheck.Analysis.Flow;

/// <summary>Decodes the types and members that one module names.</summary>
internal sealed class Operands(ModuleCode module) : ISignatureTypeProvider<TypeUse, Generics>
{
    private const string CoreLibrary = "System.Private.CoreLib";

    private static readonly Generics Open = ([], []);

    private static readonly Dictionary<PrimitiveTypeCode, TypeUse> Primitives = Enum.GetValues<PrimitiveTypeCode>()
        .ToDictionary(code => code, code => new TypeUse($"System.{code}", CoreLibrary)
        {
            IsPlain = code != PrimitiveTypeCode.Object,
        });

    private readonly MetadataReader metadata = module.Metadata;
    private readonly Dictionary<EntityHandle, TypeUse> types = [];
    private readonly Dictionary<EntityHandle, MemberUse> members = [];

    public TypeUse Type(EntityHandle handle) => types.GetOrAdd(handle, ReadType);

    public MemberUse Member(EntityHandle handle) => members.GetOrAdd(handle, key => ReadMember(key, []));

    public IReadOnlyList<TypeUse> Locals(MethodBodyBlock body) => body.LocalSignature.IsNil
        ? []
        : metadata.GetStandaloneSignature(body.LocalSignature).DecodeLocalSignature(this, Open);

    /// <summary>For a call through a function pointer.</summary>
    public MethodSignature<TypeUse> Signature(EntityHandle handle) =>
        metadata.GetStandaloneSignature((StandaloneSignatureHandle)handle).DecodeMethodSignature(this, Open);

    public TypeUse GetPrimitiveType(PrimitiveTypeCode typeCode) => Primitives[typeCode];

    public TypeUse GetTypeFromDefinition(MetadataReader reader, TypeDefinitionHandle handle, byte rawTypeKind) =>
        Type(handle);

    public TypeUse GetTypeFromReference(MetadataReader reader, TypeReferenceHandle handle, byte rawTypeKind) =>
        Type(handle);

    public TypeUse GetTypeFromSpecification(
        MetadataReader reader, Generics genericContext, TypeSpecificationHandle handle, byte rawTypeKind) =>
        Type(handle);

    public TypeUse GetGenericInstantiation(TypeUse genericType, ImmutableArray<TypeUse> typeArguments) =>
        genericType with { Arguments = typeArguments };

    public TypeUse GetGenericTypeParameter(Generics genericContext, int index) =>
        genericContext.OfType.ElementAtOrDefault(index) ?? TypeUse.Unknown;

    public TypeUse GetGenericMethodParameter(Generics genericContext, int index) =>
        genericContext.OfMethod.ElementAtOrDefault(index) ?? TypeUse.Unknown;

    public TypeUse GetByReferenceType(TypeUse elementType) => elementType;

    public TypeUse GetPinnedType(TypeUse elementType) => elementType;

    public TypeUse GetModifiedType(TypeUse modifier, TypeUse unmodifiedType, bool isRequired) => unmodifiedType;

    public TypeUse GetSZArrayType(TypeUse elementType) => TypeUse.Unknown;

    public TypeUse GetArrayType(TypeUse elementType, ArrayShape shape) => TypeUse.Unknown;

    public TypeUse GetPointerType(TypeUse elementType) => TypeUse.Unknown;

    public TypeUse GetFunctionPointerType(MethodSignature<TypeUse> signature) => TypeUse.Unknown;

    private static MemberUse Method(TypeUse owner, string name, MethodSignature<TypeUse> signature) =>
        new(owner, name, signature.ReturnType)
        {
            Parameters = signature.ParameterTypes,
            HasThis = signature.Header.IsInstance,
        };

    private TypeUse ReadType(EntityHandle handle) => handle.Kind switch
    {
        _ when handle.IsNil => TypeUse.Unknown,
        HandleKind.TypeDefinition => TypeUse.Of(module.Type((TypeDefinitionHandle)handle)),
        HandleKind.TypeReference => ReadReference(metadata.GetTypeReference((TypeReferenceHandle)handle)),
        HandleKind.TypeSpecification =>
            metadata.GetTypeSpecification((TypeSpecificationHandle)handle).DecodeSignature(this, Open),
        _ => TypeUse.Unknown,
    };

    private TypeUse ReadReference(TypeReference type)
    {
        var (scope, name) = (type.ResolutionScope, metadata.GetString(type.Name));
        if (scope.Kind == HandleKind.TypeReference)
            return new TypeUse($"{Type(scope).RuntimeName}+{name}", Type(scope).Assembly);

        var assembly = scope.Kind == HandleKind.AssemblyReference
            ? metadata.GetString(metadata.GetAssemblyReference((AssemblyReferenceHandle)scope).Name)
            : module.AssemblyName;
        return new TypeUse($"{metadata.GetString(type.Namespace)}.{name}".TrimStart('.'), assembly);
    }

    private MemberUse ReadMember(EntityHandle handle, IReadOnlyList<TypeUse> arguments)
    {
        var name = handle.Kind == HandleKind.MethodSpecification ? "" : module.Names.OfMember(handle);
        switch (handle.Kind)
        {
            case HandleKind.MethodSpecification:
                var instance = metadata.GetMethodSpecification((MethodSpecificationHandle)handle);
                var given = instance.DecodeSignature(this, Open);
                return ReadMember(instance.Method, given) with { TypeArguments = given };
            case HandleKind.FieldDefinition:
                var field = metadata.GetFieldDefinition((FieldDefinitionHandle)handle);
                return new MemberUse(Type(field.GetDeclaringType()), name, field.DecodeSignature(this, Open));
            case HandleKind.MethodDefinition:
                var method = metadata.GetMethodDefinition((MethodDefinitionHandle)handle);
                var read = Method(Type(method.GetDeclaringType()), name, method.DecodeSignature(this, ([], arguments)));
                return read with { MayBeVirtual = method.Attributes.HasFlag(MethodAttributes.Virtual) };
            default:
                var member = metadata.GetMemberReference((MemberReferenceHandle)handle);
                var owner = Type(member.Parent);
                return member.GetKind() == MemberReferenceKind.Field
                    ? new MemberUse(owner, name, member.DecodeFieldSignature(this, (owner.Arguments, [])))
                    : Method(owner, name, member.DecodeMethodSignature(this, (owner.Arguments, arguments)));
        }
    }
}
