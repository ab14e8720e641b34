using System.Reflection.Emit;
using System.Reflection.Metadata;

namespace LeakCheck.Analysis.Symbols;

/// <summary>The names of the members that some code uses, by the way in which it uses them.</summary>
internal sealed class MemberUses
{
    public HashSet<string> Called { get; } = [];

    /// <summary>The methods that it makes delegates of.</summary>
    public HashSet<string> Delegated { get; } = [];

    /// <summary>The instance fields that it assigns or passes by reference.</summary>
    public HashSet<string> Stored { get; } = [];

    /// <summary>The fields that it reads or takes the address of.</summary>
    public HashSet<string> Loaded { get; } = [];

    /// <summary>The generic classes, and those of other assemblies, that it makes objects of.</summary>
    public HashSet<string> Made { get; } = [];

    public bool CallsLinq { get; private set; }

    /// <summary>What a type's methods use, with their lambdas, local functions and state machines.</summary>
    public static MemberUses Of(TypeMetadata type) => Of(type.MethodsWithGenerated);

    /// <summary>What one method uses, with its state machine.</summary>
    public static MemberUses Of(MethodCode method) =>
        Of(method.StateMachineBody is { } body ? [method, body] : [method]);

    private static MemberUses Of(IEnumerable<MethodCode> methods)
    {
        var uses = new MemberUses();
        foreach (var method in methods)
        {
            if (method.Module.Body(method.Definition) is not { } body)
                continue;

            foreach (var instruction in Instruction.Read(body))
                uses.Add(method.Module, instruction);
        }

        return uses;
    }

    private static EntityHandle WithoutTypeArguments(MetadataReader metadata, EntityHandle member) =>
        member.Kind == HandleKind.MethodSpecification
            ? metadata.GetMethodSpecification((MethodSpecificationHandle)member).Method
            : member;

    private static bool IsInLinq(MetadataReader metadata, EntityHandle member)
    {
        if (member.Kind != HandleKind.MemberReference)
            return false;

        var type = metadata.GetMemberReference((MemberReferenceHandle)member).Parent;
        if (type.Kind != HandleKind.TypeReference)
            return false;

        var space = metadata.GetTypeReference((TypeReferenceHandle)type).Namespace;
        return metadata.StringComparer.Equals(space, "System.Linq");
    }

    private void Add(ModuleCode module, Instruction instruction)
    {
        var (metadata, code) = (module.Metadata, instruction.Code);
        var member = WithoutTypeArguments(metadata, instruction.Operand);
        if (code == OpCodes.Ldfld || code == OpCodes.Ldflda || code == OpCodes.Ldsfld || code == OpCodes.Ldsflda)
            Loaded.Add(module.Names.OfMember(member));

        if (code == OpCodes.Ldftn || code == OpCodes.Ldvirtftn)
        {
            Delegated.Add(module.Names.OfMember(member));
        }
        else if (code == OpCodes.Stfld || code == OpCodes.Ldflda)
        {
            Stored.Add(module.Names.OfMember(member));
        }
        else if (code == OpCodes.Newobj && member.Kind == HandleKind.MemberReference)
        {
            Made.UnionWith(DeclaredTypes.Of(metadata, metadata.GetMemberReference((MemberReferenceHandle)member).Parent));
        }
        else if (code == OpCodes.Call || code == OpCodes.Callvirt)
        {
            Called.Add(module.Names.OfMember(member));
            CallsLinq |= IsInLinq(metadata, member);
        }
    }
}
