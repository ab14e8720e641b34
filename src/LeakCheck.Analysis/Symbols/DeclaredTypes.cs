using System.Collections.Immutable;
using System.Reflection.Metadata;

namespace LeakCheck.Analysis.Symbols;

/// <summary>
/// Reduces a type in a signature to the simple names of the classes and interfaces that a value of it may refer to.
/// </summary>
internal sealed class DeclaredTypes : ISignatureTypeProvider<string[], int>
{
    public const string Anything = "*";
    public const string AnyArray = "[]";

    /// <summary>An array of numbers or strings.</summary>
    public const string PlainArray = "int[]";

    /// <summary>
    /// A struct of the runtime's, such as a token or an awaiter, which refers to the runtime's objects.
    /// </summary>
    public const string AnyLibraryObject = "System.*";
    public const string Void = "void";

    public static readonly DeclaredTypes Instance = new();

    /// <summary>The class that an instruction names.</summary>
    public static string[] Of(MetadataReader metadata, EntityHandle type) => type.Kind switch
    {
        HandleKind.TypeDefinition => Instance.GetTypeFromDefinition(metadata, (TypeDefinitionHandle)type, 0),
        HandleKind.TypeReference => Instance.GetTypeFromReference(metadata, (TypeReferenceHandle)type, 0),
        HandleKind.TypeSpecification =>
            Instance.GetTypeFromSpecification(metadata, 0, (TypeSpecificationHandle)type, 0),
        _ => [Anything],
    };

    public string[] GetPrimitiveType(PrimitiveTypeCode typeCode) => typeCode switch
    {
        PrimitiveTypeCode.Object or PrimitiveTypeCode.TypedReference => [Anything],
        PrimitiveTypeCode.Void => [Void],
        _ => [],
    };

    public string[] GetTypeFromDefinition(MetadataReader reader, TypeDefinitionHandle handle, byte rawTypeKind) =>
        [IsStruct(rawTypeKind) ? Anything : reader.GetString(reader.GetTypeDefinition(handle).Name)];

    public string[] GetTypeFromReference(MetadataReader reader, TypeReferenceHandle handle, byte rawTypeKind)
    {
        var type = reader.GetTypeReference(handle);
        if (!IsStruct(rawTypeKind))
            return [reader.GetString(type.Name)];

        while (type.ResolutionScope.Kind == HandleKind.TypeReference)
            type = reader.GetTypeReference((TypeReferenceHandle)type.ResolutionScope);
        return [reader.StringComparer.StartsWith(type.Namespace, "System") ? AnyLibraryObject : Anything];
    }

    public string[] GetTypeFromSpecification(
        MetadataReader reader, int genericContext, TypeSpecificationHandle handle, byte rawTypeKind) =>
        reader.GetTypeSpecification(handle).DecodeSignature(this, genericContext);

    public string[] GetGenericInstantiation(string[] genericType, ImmutableArray<string[]> typeArguments) =>
        genericType is [AnyLibraryObject] ? [.. genericType, .. typeArguments.SelectMany(names => names)] : genericType;

    public string[] GetSZArrayType(string[] elementType) => [elementType.Length == 0 ? PlainArray : AnyArray];

    public string[] GetArrayType(string[] elementType, ArrayShape shape) => [AnyArray];

    public string[] GetGenericMethodParameter(int genericContext, int index) => [Anything];

    public string[] GetGenericTypeParameter(int genericContext, int index) => [Anything];

    public string[] GetByReferenceType(string[] elementType) => [Anything];

    public string[] GetModifiedType(string[] modifier, string[] unmodifiedType, bool isRequired) => unmodifiedType;

    public string[] GetPinnedType(string[] elementType) => elementType;

    public string[] GetPointerType(string[] elementType) => [];

    public string[] GetFunctionPointerType(MethodSignature<string[]> signature) => [];

    private static bool IsStruct(byte rawTypeKind) => rawTypeKind == (byte)SignatureTypeKind.ValueType;
}
