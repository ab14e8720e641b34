using System.Reflection.Metadata;

namespace LeakCheck.Analysis.Symbols;

/// <summary>Code names the members of a generic type by reference, even in the module that defines them.</summary>
internal static class Definitions
{
    /// <summary>The field or method of this module that an operand stands for, or else the reference.</summary>
    public static EntityHandle Of(MetadataReader metadata, EntityHandle member)
    {
        if (member.Kind == HandleKind.MethodSpecification)
            member = metadata.GetMethodSpecification((MethodSpecificationHandle)member).Method;
        if (member.Kind != HandleKind.MemberReference)
            return member;

        var reference = metadata.GetMemberReference((MemberReferenceHandle)member);
        var owner = reference.Parent.Kind == HandleKind.TypeSpecification
            ? GenericType(metadata, (TypeSpecificationHandle)reference.Parent)
            : reference.Parent;
        if (owner.Kind != HandleKind.TypeDefinition)
            return member;

        var type = metadata.GetTypeDefinition((TypeDefinitionHandle)owner);
        var name = metadata.GetString(reference.Name);
        var fields = type.GetFields().Where(field => IsCalled(metadata.GetFieldDefinition(field).Name));
        var methods = type.GetMethods().Where(method => IsCalled(metadata.GetMethodDefinition(method).Name));
        return reference.GetKind() == MemberReferenceKind.Field
            ? fields.Select(field => (EntityHandle)field).FirstOrDefault(member)
            : methods.Select(method => (EntityHandle)method).FirstOrDefault(member);

        bool IsCalled(StringHandle candidate) => metadata.StringComparer.Equals(candidate, name);
    }

    /// <summary>The generic type that a signature instantiates next, or nil if it has any other type there.</summary>
    public static EntityHandle GenericType(BlobReader signature)
    {
        if (signature.ReadSignatureTypeCode() != SignatureTypeCode.GenericTypeInstance)
            return default;

        signature.ReadSignatureTypeCode();
        return signature.ReadTypeHandle();
    }

    private static EntityHandle GenericType(MetadataReader metadata, TypeSpecificationHandle type) =>
        GenericType(metadata.GetBlobReader(metadata.GetTypeSpecification(type).Signature));
}
