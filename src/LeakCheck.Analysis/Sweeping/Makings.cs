using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>
/// Tells from the user's code who makes the objects of a class. They are made once, whichever test comes first, if all
/// the code that makes one runs only from a static constructor, from one-time set-up, or from the constructor of a
/// class that keeps its one instance in a static. A delegate that such code only makes may run any number of times.
/// </summary>
internal sealed class Makings(HeapSnapshot heap)
{
    private const string Once = "once";

    private static readonly string[] SetUps =
        ["OneTimeSetUpAttribute", "ClassInitializeAttribute", "AssemblyInitializeAttribute"];

    private static readonly ConditionalWeakTable<ModuleCode, ILookup<string, Use>> Modules = [];

    private readonly Dictionary<string, bool> answers = [];

    private List<ILookup<string, Use>> Users => field ??=
    [
        .. heap.Runtime.Modules().Where(module => Provenance.IsUsers(module.Path, module.Open))
            .Select(module => module.Open()).OfType<ModuleCode>().Select(code => Modules.GetValue(code, Read)),
    ];

    public bool IsMadeOnce(HeapType type) => RunsOnce(ConstructorOf(type));

    /// <summary>
    /// The same for an object that no field holds. If every <c>new</c> is stored in one, a container has made it.
    /// </summary>
    public bool IsMadeOnceAndLetGo(HeapType type) => IsMadeOnce(type) && !UsesOf(ConstructorOf(type)).All(IsStored);

    /// <summary>Whether all the code that makes objects of a type is in some classes.</summary>
    public bool IsMadeOnlyBy(HeapType type, IEnumerable<HeapType> classes)
    {
        var prefixes = classes.Select(maker => KeyOf(maker.Code!.RuntimeName, "")).Distinct().ToList();
        var users = UsesOf(ConstructorOf(type)).ConvertAll(use => use.User);
        return users.Count > 0
            && users.TrueForAll(user => prefixes.Exists(prefix => user.StartsWith(prefix, StringComparison.Ordinal)));
    }

    private static string ConstructorOf(HeapType type) => KeyOf(type.Code!.RuntimeName, ".ctor");

    private static bool IsOneTimeSetUp(TypeMetadata type, string member) => member == ".cctor"
        || (type.MethodAttributes.Overlaps(SetUps)
            && type.Methods.Any(method => method.Name == member && method.Attributes.Any(SetUps.Contains)));

    /// <summary>Overloads share a key, and so their users, which only excuses less.</summary>
    private static string KeyOf(string type, string member) => $"{type} {member}";

    /// <summary>Leads from each member to the members that call it or make a delegate of it.</summary>
    private static ILookup<string, Use> Read(ModuleCode module)
    {
        var operands = new Operands(module);
        return module.Metadata.MethodDefinitions
            .SelectMany(handle => UsesIn(new MethodCode(module, handle), operands))
            .Distinct()
            .ToLookup(use => use.Used);
    }

    private static bool IsStored(Use use) => !use.IsDelegate && Handling.IsStored(use.Module, use.Operand);

    private static bool IsLambdaOrLocal(string member) => member.StartsWith('<');

    private static IEnumerable<Use> UsesIn(MethodCode method, Operands operands)
    {
        // TUnit generates static constructors whose lambdas make the test classes and call their tests.
        if (method.Type.RuntimeName.StartsWith("TUnit.", StringComparison.Ordinal))
            return [];

        var home = method.Type.Owner.RuntimeName;
        if (IsLambdaOrLocal(method.Name))
        {
            MethodCode?[] parts = [method, method.StateMachineBody];
            return parts.OfType<MethodCode>().SelectMany(part => UsesIn(part, operands, KeyOf(home, method.Name)));
        }

        var author = MethodName.Parse(TypeName.Parse(method.Type.RuntimeName), method.Name).Member;
        return UsesIn(method, operands, IsOneTimeSetUp(method.Type.Owner, author) ? Once : KeyOf(home, author));
    }

    private static IEnumerable<Use> UsesIn(MethodCode method, Operands operands, string user)
    {
        if (method.Module.Body(method.Definition) is not { } body)
            yield break;

        var (instructions, home) = (Instruction.Read(body), method.Type.Owner.RuntimeName);
        for (var i = 0; i < instructions.Count; i++)
        {
            var (code, operand) = (instructions[i].Code, instructions[i].Operand);
            if (code.OperandType != OperandType.InlineMethod)
                continue;

            var (owner, member) = Target(method.Module, operand);
            var type = operands.Type(owner).RuntimeName;
            var used = KeyOf(IsLambdaOrLocal(member) ? home : type, member);
            var isKept = type == home && member == ".ctor"
                && instructions.Skip(i + 1).Take(3).Any(next => next.Code == OpCodes.Stsfld);
            var isDelegate = code == OpCodes.Ldftn || code == OpCodes.Ldvirtftn;
            if (used != user)
                yield return new Use(used, isKept ? Once : user, method.Module, operand, isDelegate);
        }
    }

    private static (EntityHandle Owner, string Member) Target(ModuleCode module, EntityHandle operand)
    {
        var metadata = module.Metadata;
        if (operand.Kind == HandleKind.MethodSpecification)
            return Target(module, metadata.GetMethodSpecification((MethodSpecificationHandle)operand).Method);

        var type = operand.Kind == HandleKind.MethodDefinition
            ? metadata.GetMethodDefinition((MethodDefinitionHandle)operand).GetDeclaringType()
            : metadata.GetMemberReference((MemberReferenceHandle)operand).Parent;
        return (type, module.Names.OfMember(operand));
    }

    private List<Use> UsesOf(string member) => [.. Users.SelectMany(module => module[member])];

    private bool RunsOnce(string member)
    {
        if (member == Once)
            return true;
        if (answers.TryGetValue(member, out var answer))
            return answer;

        answers[member] = false;
        var uses = UsesOf(member);
        return answers[member] = uses.Count > 0 && uses.TrueForAll(use => RunsOnce(use.User))
            && uses.TrueForAll(use => !use.IsDelegate || Handling.IsNotCalledByTests(use.Module, use.Operand));
    }

    /// <summary>A member calls another, or makes a delegate of it.</summary>
    private sealed record Use(string Used, string User, ModuleCode Module, EntityHandle Operand, bool IsDelegate);
}
