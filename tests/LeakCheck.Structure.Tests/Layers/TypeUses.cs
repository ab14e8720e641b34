using Mono.Cecil;
using Mono.Cecil.Cil;

namespace LeakCheck.Structure.Tests.Layers;

/// <summary>Lists the types that a compiled type names. A constant leaves no trace there, since it is copied.</summary>
internal static class TypeUses
{
    /// <summary>The outermost types that a type names, itself or in its nested and generated types.</summary>
    public static IEnumerable<string> Of(TypeDefinition type) =>
        Mentions(type).SelectMany(TypesIn).Select(OutermostName).Distinct();

    private static IEnumerable<object?> Mentions(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(face => face.InterfaceType),
        .. Constraints(type),
        .. type.CustomAttributes,
        .. type.Fields,
        .. type.Fields.SelectMany(field => field.CustomAttributes),
        .. type.Properties.SelectMany(property => property.CustomAttributes),
        .. type.Methods.SelectMany(Mentions),
        .. type.NestedTypes.SelectMany(Mentions),
    ];

    private static IEnumerable<object?> Mentions(MethodDefinition method) =>
        [method, .. Constraints(method), .. method.CustomAttributes, .. method.HasBody ? Mentions(method.Body) : []];

    private static IEnumerable<object?> Mentions(MethodBody body) =>
    [
        .. body.Variables.Select(variable => variable.VariableType),
        .. body.ExceptionHandlers.Select(handler => handler.CatchType),
        .. body.Instructions.Select(instruction => instruction.Operand),
    ];

    private static IEnumerable<TypeReference> Constraints(IGenericParameterProvider owner) =>
        owner.GenericParameters.SelectMany(parameter => parameter.Constraints).Select(bound => bound.ConstraintType);

    private static IEnumerable<TypeReference> TypesIn(object? mention) => mention switch
    {
        GenericParameter => [],
        GenericInstanceType type => TypesInAll([type.ElementType, .. type.GenericArguments]),
        FunctionPointerType type => TypesInAll([type.ReturnType, .. type.Parameters]),
        TypeSpecification type => TypesIn(type.ElementType),
        TypeReference type => [type],
        GenericInstanceMethod method => TypesInAll([method.ElementMethod, .. method.GenericArguments]),
        MethodReference method => TypesInAll([method.DeclaringType, method.ReturnType, .. method.Parameters]),
        ParameterReference parameter => TypesIn(parameter.ParameterType),
        FieldReference field => TypesInAll([field.DeclaringType, field.FieldType]),
        CustomAttribute attribute => TypesIn(attribute.Constructor),
        _ => [],
    };

    private static IEnumerable<TypeReference> TypesInAll(object[] mentions) => mentions.SelectMany(TypesIn);

    private static string OutermostName(TypeReference type) =>
        type.DeclaringType is { } outer ? OutermostName(outer) : type.FullName;
}
