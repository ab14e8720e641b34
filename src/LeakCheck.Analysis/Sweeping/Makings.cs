using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>
/// Tells from the user's code who makes the objects of a class. They are made once, whichever test comes first, if all
/// the code that makes one runs only from a static constructor, from one-time set-up, or from the constructor of a
/// class that keeps its one instance in a static.
/// </summary>
internal sealed class Makings(HeapSnapshot heap)
{
    private const string Once = "once";

    private static readonly string[] SetUps =
        ["OneTimeSetUpAttribute", "ClassInitializeAttribute", "AssemblyInitializeAttribute"];

    private static readonly ConditionalWeakTable<ModuleCode, ILookup<string, string>> Modules = [];

    private readonly Dictionary<string, bool> answers = [];

    private List<ILookup<string, string>> Users => field ??=
    [
        .. heap.Runtime.Modules().Where(module => Provenance.IsUsers(module.Path, module.Open))
            .Select(module => module.Open()).OfType<ModuleCode>().Select(code => Modules.GetValue(code, Read)),
    ];

    public bool IsMadeOnce(HeapType type) => RunsOnce(ConstructorOf(type));

    /// <summary>Whether all the code that makes objects of a type is in some classes.</summary>
    public bool IsMadeOnlyBy(HeapType type, IEnumerable<HeapType> classes)
    {
        var prefixes = classes.Select(maker => KeyOf(maker.Code!.StoredName, "")).Distinct().ToList();
        var users = UsersOf(ConstructorOf(type));
        return users.Count > 0
            && users.TrueForAll(user => prefixes.Exists(prefix => user.StartsWith(prefix, StringComparison.Ordinal)));
    }

    private static string ConstructorOf(HeapType type) => KeyOf(type.Code!.StoredName, ".ctor");

    private static bool IsOneTimeSetUp(TypeMetadata type, string member) => member == ".cctor"
        || (type.MethodAttributes.Overlaps(SetUps)
            && type.Methods.Any(method => method.Name == member && method.Attributes.Any(SetUps.Contains)));

    /// <summary>Names alone make the key. Members that share one share their users, which only excuses less.</summary>
    private static string KeyOf(string type, string member) => $"{type} {member}";

    /// <summary>Leads from each member to the members that call it or make a delegate of it.</summary>
    private static ILookup<string, string> Read(ModuleCode module) => module.Metadata.MethodDefinitions
        .SelectMany(handle => UsesIn(new MethodCode(module, handle)))
        .Distinct()
        .ToLookup(use => use.Used, use => use.User);

    private static IEnumerable<(string Used, string User)> UsesIn(MethodCode method)
    {
        // TUnit generates static constructors whose lambdas make the test classes and call their tests.
        var isRunners = method.Type.RuntimeName.StartsWith("TUnit.", StringComparison.Ordinal);
        if (isRunners || method.Module.Body(method.Definition) is not { } body)
            yield break;

        var (instructions, home) = (Instruction.Read(body), method.Type.Owner.StoredName);
        var author = MethodName.Parse(TypeName.Parse(method.Type.RuntimeName), method.Name).Member;
        var user = IsOneTimeSetUp(method.Type.Owner, author) ? Once : KeyOf(home, author);
        for (var i = 0; i < instructions.Count; i++)
        {
            if (instructions[i].Code.OperandType != OperandType.InlineMethod)
                continue;

            var (type, member) = Target(method.Module, instructions[i].Operand);
            var isKept = type == home && member == ".ctor"
                && instructions.Skip(i + 1).Take(3).Any(next => next.Code == OpCodes.Stsfld);
            if (KeyOf(type, member) != user)
                yield return (KeyOf(type, member), isKept ? Once : user);
        }
    }

    private static (string Type, string Member) Target(ModuleCode module, EntityHandle operand)
    {
        var metadata = module.Metadata;
        if (operand.Kind == HandleKind.MethodSpecification)
            return Target(module, metadata.GetMethodSpecification((MethodSpecificationHandle)operand).Method);

        var type = operand.Kind == HandleKind.MethodDefinition
            ? metadata.GetMethodDefinition((MethodDefinitionHandle)operand).GetDeclaringType()
            : metadata.GetMemberReference((MemberReferenceHandle)operand).Parent;
        return (DeclaredTypes.Of(metadata, type).FirstOrDefault() ?? "", module.Names.OfMember(operand));
    }

    private List<string> UsersOf(string member) => [.. Users.SelectMany(module => module[member])];

    private bool RunsOnce(string member)
    {
        if (member == Once)
            return true;
        if (answers.TryGetValue(member, out var answer))
            return answer;

        answers[member] = false;
        var users = UsersOf(member);
        return answers[member] = users.Count > 0 && users.TrueForAll(RunsOnce);
    }
}
