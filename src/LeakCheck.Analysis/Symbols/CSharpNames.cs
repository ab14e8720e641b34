using System.Reflection.Metadata;
using System.Runtime.CompilerServices;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Symbols;

/// <summary>
/// Gives the types and members of a module the names that the C# compiler would have. What Visual Basic and F# generate
/// is thereby a closure, a state machine or an auto-property to every rule, and no rule needs to know the language.
/// </summary>
internal sealed class CSharpNames(ModuleCode code) : StoredNames(code)
{
    private readonly Authors authors = new(code);
    private readonly Dictionary<TypeDefinitionHandle, FSharpForm> forms = [];

    public override string OfType(TypeDefinitionHandle type)
    {
        var name = Module.Type(type).StoredName;
        if (FormOf(type) is { } form)
            return FSharpNames.Type(name, form, MemberOf(type));
        return VisualBasicNames.Type(name, method => OfMachinesMethod(type, method)) ?? FSharpNames.File(name) ?? name;
    }

    /// <summary>F# nests a closure in its module or file. C# would nest it in the type whose member it is in.</summary>
    public override TypeDefinitionHandle Enclosing(TypeDefinitionHandle type) =>
        FormOf(type) is not null && authors.Of(type) is { } author
            ? author.GetDeclaringType()
            : base.Enclosing(type);

    public override bool IsMachineOf(string type, string method) => MethodName.KickoffOf(type) == method;

    public override bool IsUse(Instruction step) => step.NamesMember;

    public override string OfMethod(MethodDefinitionHandle handle)
    {
        var method = Metadata.GetMethodDefinition(handle);
        var (name, type) = (Metadata.GetString(method.Name), method.GetDeclaringType());
        if (VisualBasicNames.IsLambda(name))
            return VisualBasicNames.LambdaIn(MemberOf(handle, "?"), name);
        if (FSharpNames.IsGenerated(name))
            return FSharpNames.LocalFunction(name, MemberOf(handle, FSharpNames.Stem(name)));
        if (FormOf(type) is { } form)
            return FSharpNames.Method(name, form, MemberOf(type)) ?? name;
        return name == FSharpNames.TaskBody && Module.AssemblyName == FSharpNames.CoreAssembly ? "MoveNext" : name;
    }

    public override string OfField(FieldDefinitionHandle handle)
    {
        var field = Metadata.GetFieldDefinition(handle);
        var (name, type) = (Metadata.GetString(field.Name), field.GetDeclaringType());
        if (name.StartsWith('<'))
            return name;
        if (VisualBasicNames.IsGeneratedType(Module.Type(type).StoredName))
            return VisualBasicNames.Variable(name);
        if (FormOf(type) is { } form)
            return FSharpNames.Variable(name, form) ?? name;
        if ((FSharpNames.PropertyOf(name) ?? PropertyOf(field, name)) is { } property)
            return $"<{property}>k__BackingField";
        return EventOf(field, name) ?? name;
    }

    public override string? FSharpEventIn(FieldDefinition field)
    {
        var signature = Metadata.GetBlobReader(field.Signature);
        signature.ReadSignatureHeader();
        if (Definitions.GenericType(signature) is not { Kind: HandleKind.TypeReference } type
            || !FSharpNames.IsEvent(Metadata.GetString(Metadata.GetTypeReference((TypeReferenceHandle)type).Name)))
        {
            return null;
        }

        var stored = Metadata.GetString(field.Name);
        var name = FSharpNames.PropertyOf(stored) ?? stored;
        return Properties(field).Intersect([name], StringComparer.OrdinalIgnoreCase).FirstOrDefault(name);
    }

    private FSharpForm? FormOf(TypeDefinitionHandle type)
    {
        if (!FSharpNames.IsGenerated(Module.Type(type).StoredName))
            return null;

        if (!forms.TryGetValue(type, out var form))
        {
            var methods = Metadata.GetTypeDefinition(type).GetMethods().Select(Metadata.GetMethodDefinition);
            forms[type] = form = FSharpNames.FormOf([.. methods.Select(method => Metadata.GetString(method.Name))]);
        }

        return form;
    }

    private string MemberOf(TypeDefinitionHandle type) =>
        MemberOf(type, FSharpNames.Stem(Module.Type(type).StoredName));

    private string MemberOf(EntityHandle generated, string fallback) =>
        authors.Of(generated) is { } author ? Metadata.GetString(author.Name) : fallback;

    private string OfMachinesMethod(TypeDefinitionHandle machine, string method) =>
        VisualBasicNames.IsLambda(method) ? VisualBasicNames.LambdaIn(MemberOf(machine, "?"), method) : method;

    /// <summary>People write <c>_Name</c> too, so only its attribute shows that the field is a property's.</summary>
    private string? PropertyOf(FieldDefinition field, string name)
    {
        if (VisualBasicNames.PropertyOf(name) is not { } property)
            return null;

        var isGenerated = name[0] == '$' || IsMarked(field);
        return isGenerated && Properties(field).Contains(property) ? property : null;
    }

    private string? EventOf(FieldDefinition field, string name)
    {
        if (VisualBasicNames.EventOf(name) is not { } candidate || !IsMarked(field))
            return null;

        var events = Metadata.GetTypeDefinition(field.GetDeclaringType()).GetEvents()
            .Select(member => Metadata.GetString(Metadata.GetEventDefinition(member).Name))
            .ToList();
        return events.Contains(candidate) && !events.Contains(name) ? candidate : null;
    }

    private IEnumerable<string> Properties(FieldDefinition sibling) =>
        Metadata.GetTypeDefinition(sibling.GetDeclaringType())
        .GetProperties().Select(property => Metadata.GetString(Metadata.GetPropertyDefinition(property).Name));

    private bool IsMarked(FieldDefinition field) => field.GetCustomAttributes()
        .Select(Metadata.GetCustomAttribute).Select(Module.AttributeName).Contains(nameof(CompilerGeneratedAttribute));
}
