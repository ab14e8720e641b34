using System.Reflection.Emit;
using System.Reflection.Metadata;

namespace LeakCheck.Analysis.Symbols;

/// <summary>
/// Finds where events with written accessors keep their handlers: in a field of the event's own type that <c>add</c>
/// uses.
/// </summary>
internal static class EventFields
{
    /// <summary>
    /// Maps the names of a type's fields to their events. A field that several events share is none's.
    /// </summary>
    public static Dictionary<string, string> Of(ModuleCode module, TypeDefinition type) => type.GetEvents()
        .Select(module.Metadata.GetEventDefinition)
        .SelectMany(
            member => StoresOf(module, member),
            (member, field) => (Field: field, Event: module.Metadata.GetString(member.Name)))
        .Distinct()
        .GroupBy(pair => pair.Field)
        .Where(group => group.Count() == 1)
        .ToDictionary(group => group.Key, group => group.First().Event.Split('.')[^1]);

    private static IEnumerable<string> StoresOf(ModuleCode module, EventDefinition member)
    {
        var metadata = module.Metadata;
        var adder = member.GetAccessors().Adder;
        if (adder.IsNil || module.Body(metadata.GetMethodDefinition(adder)) is not { } body)
            return [];

        return Instruction.Read(body)
            .Where(instruction => instruction.Code.OperandType == OperandType.InlineField)
            .Select(instruction => Field(metadata, instruction.Operand))
            .Where(field => HasType(metadata, metadata.GetBlobReader(field.Signature), member.Type))
            .Select(field => metadata.GetString(field.Name));
    }

    /// <summary>A generic type names its own fields by reference.</summary>
    private static (StringHandle Name, BlobHandle Signature) Field(MetadataReader metadata, EntityHandle handle)
    {
        if (handle.Kind == HandleKind.FieldDefinition)
        {
            var field = metadata.GetFieldDefinition((FieldDefinitionHandle)handle);
            return (field.Name, field.Signature);
        }

        var reference = metadata.GetMemberReference((MemberReferenceHandle)handle);
        return (reference.Name, reference.Signature);
    }

    private static bool HasType(MetadataReader metadata, BlobReader signature, EntityHandle type)
    {
        signature.ReadSignatureHeader();
        if (type.Kind != HandleKind.TypeSpecification)
        {
            var code = signature.ReadSignatureTypeCode();
            return code == SignatureTypeCode.TypeHandle && signature.ReadTypeHandle() == type;
        }

        var expected = metadata.GetBlobBytes(metadata.GetTypeSpecification((TypeSpecificationHandle)type).Signature);
        return signature.ReadBytes(signature.RemainingBytes).AsSpan().SequenceEqual(expected);
    }
}
