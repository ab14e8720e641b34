using System.Reflection.Emit;
using System.Reflection.Metadata;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Symbols;

/// <summary>
/// Finds the method in which a lambda of Visual Basic or a closure of F# was written. Their names do not say, so it is
/// the method whose instructions mention them.
/// </summary>
internal sealed class Authors(ModuleCode module)
{
    /// <summary>Closures that call each other may mention each other in a circle.</summary>
    private const int DeepestNesting = 256;

    private readonly MetadataReader metadata = module.Metadata;

    private Dictionary<EntityHandle, MethodDefinitionHandle> Users => field ??= FindUsers();

    /// <summary>The method that a person wrote, for a generated type or method; or null if there is none.</summary>
    public MethodDefinition? Of(EntityHandle generated)
    {
        for (var depth = 0; depth < DeepestNesting && Users.ContainsKey(generated); depth++)
        {
            var user = Users[generated];
            generated = GeneratedPartOf(user);
            if (generated.IsNil)
                return metadata.GetMethodDefinition(user);
        }

        return null;
    }

    private Dictionary<EntityHandle, MethodDefinitionHandle> FindUsers()
    {
        var users = new Dictionary<EntityHandle, MethodDefinitionHandle>();

        // A trace never shows the inside of FSharp.Core, and it is large.
        if (module.AssemblyName == FSharpNames.CoreAssembly)
            return users;

        foreach (var method in metadata.MethodDefinitions)
        {
            var own = GeneratedPartOf(method);
            var mentioned = Mentions(method).Select(member => GeneratedPartOf(Definitions.Of(metadata, member)));
            foreach (var generated in mentioned.Where(generated => !generated.IsNil && generated != own))
                users.TryAdd(generated, method);
        }

        return users;
    }

    private IEnumerable<EntityHandle> Mentions(MethodDefinitionHandle method)
    {
        if (module.Body(metadata.GetMethodDefinition(method)) is not { } body)
            return [];

        return Instruction.Read(body)
            .Where(instruction => instruction.Code.OperandType is OperandType.InlineField or OperandType.InlineMethod)
            .Select(instruction => instruction.Operand);
    }

    /// <summary>The member itself if it is generated, or else its type if that is; otherwise nil.</summary>
    private EntityHandle GeneratedPartOf(EntityHandle member)
    {
        if (member.Kind == HandleKind.FieldDefinition)
            return IfGenerated(metadata.GetFieldDefinition((FieldDefinitionHandle)member).GetDeclaringType());
        if (member.Kind != HandleKind.MethodDefinition)
            return default;

        var method = metadata.GetMethodDefinition((MethodDefinitionHandle)member);
        var name = metadata.GetString(method.Name);
        var isGenerated = VisualBasicNames.IsLambda(name) || FSharpNames.IsGenerated(name);
        return isGenerated ? member : IfGenerated(method.GetDeclaringType());
    }

    private EntityHandle IfGenerated(TypeDefinitionHandle type)
    {
        var name = module.Type(type).StoredName;
        return VisualBasicNames.IsGeneratedType(name) || FSharpNames.IsGenerated(name) ? type : default(EntityHandle);
    }
}
