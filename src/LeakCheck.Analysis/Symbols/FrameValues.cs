using System.Collections.Immutable;
using System.Reflection.Emit;
using System.Reflection.Metadata;

namespace LeakCheck.Analysis.Symbols;

/// <summary>A parameter or local.</summary>
/// <param name="Name">Its name, or null for one of the compiler's own.</param>
/// <param name="Types">What it may refer to, as <see cref="DeclaredTypes"/> names it.</param>
/// <param name="End">
/// The IL offset from which it is out of scope or, if it is the compiler's, is not used again.
/// </param>
internal sealed record Variable(string? Name, string[] Types, int End = int.MaxValue)
{
    public bool MayBeStruct => Types is [DeclaredTypes.Anything or DeclaredTypes.AnyLibraryObject, ..];
}

/// <summary>
/// A method's variables, and the types of the values that its expressions make. A Release build keeps some variables on
/// the evaluation stack and gives them no local, so whatever lies on that stack where a statement starts is one too.
/// </summary>
internal sealed class FrameValues
{
    private static readonly string[] Unknown = [DeclaredTypes.Anything];

    private readonly MetadataReader metadata;
    private readonly ImmutableArray<string[]> types = [];

    public FrameValues(MethodCode method)
    {
        metadata = method.Module.Metadata;
        Variables.AddRange(ParametersOf(method));
        if (method.Module.Body(method.Definition) is not { } body)
            return;

        if (!body.LocalSignature.IsNil)
        {
            var locals = metadata.GetStandaloneSignature(body.LocalSignature);
            types = locals.DecodeLocalSignature(DeclaredTypes.Instance, 0);
        }

        var points = method.Module.Symbols?.GetMethodDebugInformation(method.Handle).GetSequencePoints().ToList() ?? [];
        var statements = points.Where(point => !point.IsHidden).Select(point => point.Offset).ToHashSet();
        IsKnown = statements.Count > 0 || method.Module.IsUnoptimized;
        if (statements.Count == 0)
        {
            Variables.AddRange(types.Select(type => new Variable(null, type)));
            return;
        }

        var instructions = Instruction.Read(body);
        Simulate(instructions, statements);
        ReadLocals(method, instructions);
    }

    /// <summary>Whether every variable is accounted for. In a Release build that takes debug symbols.</summary>
    public bool IsKnown { get; }

    /// <summary>In the runtime's order: <c>this</c>, the parameters, the locals.</summary>
    public List<Variable> Variables { get; } = [];

    /// <summary>The types of the variables that have no local.</summary>
    public HashSet<string> OnEvaluationStack { get; } = [];

    public HashSet<string> Made { get; } = [];

    /// <summary>The types of the variables that may hold something at an IL offset or later.</summary>
    public HashSet<string> TypesFrom(int offset) =>
        [.. OnEvaluationStack, .. Variables.Where(local => local.End > offset).SelectMany(local => local.Types)];

    /// <summary>The name of a stack behaviour has a part for each value, as in <c>Popref_popi</c>.</summary>
    private static int CountOf(StackBehaviour behaviour) =>
        behaviour is StackBehaviour.Pop0 or StackBehaviour.Push0 ? 0 : behaviour.ToString().Split('_').Length;

    private static List<string[]> Merge(List<string[]> stack, List<string[]>? other) =>
        other?.Count == stack.Count ? [.. stack.Zip(other, (a, b) => a.Union(b).ToArray())] : [.. stack];

    private static IEnumerable<Variable> ParametersOf(MethodCode method)
    {
        var metadata = method.Module.Metadata;
        var signature = method.Definition.DecodeSignature(DeclaredTypes.Instance, 0);
        if (signature.Header.IsInstance)
            yield return new Variable(null, [method.Type.Name]);

        var names = method.Definition.GetParameters().Select(metadata.GetParameter)
            .ToDictionary(parameter => parameter.SequenceNumber, parameter => metadata.GetString(parameter.Name));
        for (var index = 0; index < signature.ParameterTypes.Length; index++)
            yield return new Variable(AsWritten(names.GetValueOrDefault(index + 1)), signature.ParameterTypes[index]);
    }

    /// <summary>Compilers name some locals of their own, such as a closure, in ways that source cannot.</summary>
    private static string? AsWritten(string? name) => name is "" || name.AsSpan().IndexOfAny("<$@") >= 0 ? null : name;

    private void ReadLocals(MethodCode method, List<Instruction> instructions)
    {
        var symbols = method.Module.Symbols!;
        var named = (
            from scope in symbols.GetLocalScopes(method.Handle).Select(symbols.GetLocalScope)
            from variable in scope.GetLocalVariables().Select(symbols.GetLocalVariable)
            orderby scope.EndOffset descending
            select (variable.Index, Name: symbols.GetString(variable.Name), End: scope.EndOffset))
            .ToLookup(local => local.Index);
        var unnamed = new UnnamedLocals(method.Module, instructions, types);
        for (var index = 0; index < types.Length; index++)
        {
            var (_, name, scopeEnd) = named[index].FirstOrDefault();
            var end = name is null ? EndOfUnnamed(index) : scopeEnd;
            Variables.Add(new Variable(AsWritten(name), types[index], end));
            Made.UnionWith(types[index]);
        }

        int EndOfUnnamed(int local) => unnamed.SpansOver(local)
            .SelectMany(span => named[span].Take(1).Select(variable => variable.End))
            .Append(unnamed.LastUseOf(local) + 1)
            .Max();
    }

    private void Simulate(List<Instruction> instructions, HashSet<int> statements)
    {
        var atBranch = new Dictionary<int, List<string[]>>();
        List<string[]>? stack = [];
        foreach (var instruction in instructions)
        {
            // Where two paths meet, either one's value may be on the stack.
            var other = atBranch.GetValueOrDefault(instruction.Offset);
            stack = stack is null ? other ?? [] : Merge(stack, other);
            if (statements.Contains(instruction.Offset))
                OnEvaluationStack.UnionWith(stack.SelectMany(names => names));

            Execute(instruction, stack);
            foreach (var target in instruction.Targets)
                atBranch[target] = Merge(stack, atBranch.GetValueOrDefault(target));
            if (instruction.Code.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw)
                stack = null;
        }
    }

    private void Execute(Instruction instruction, List<string[]> stack)
    {
        var code = instruction.Code;
        var (pops, result) = code switch
        {
            { FlowControl: FlowControl.Call } when code != OpCodes.Jmp => Call(instruction),
            _ when code == OpCodes.Dup => (0, stack.LastOrDefault(Unknown)),
            { StackBehaviourPush: StackBehaviour.Push0 } => (CountOf(code.StackBehaviourPop), null),
            _ => (CountOf(code.StackBehaviourPop), ResultOf(instruction)),
        };

        // A catch block starts with an exception that no instruction pushed.
        stack.RemoveRange(Math.Max(0, stack.Count - pops), Math.Min(stack.Count, pops));
        if (result is null or [DeclaredTypes.Void])
            return;

        stack.Add(result);
        Made.UnionWith(result);
    }

    private string[] ResultOf(Instruction instruction) => instruction.Code.Name switch
    {
        "newarr" => [DeclaredTypes.AnyArray],
        "castclass" or "isinst" => DeclaredTypes.Of(metadata, instruction.Operand),
        "ldfld" or "ldsfld" => TypeOfField(instruction.Operand),

        // The value may stay on the stack after the local's last use.
        _ when instruction.LoadedLocal is { } local => types[local],

        // Constants refer to nothing mortal, and an argument is a variable already.
        ['l', 'd', 'c', ..] or "ldnull" or "ldstr" or ['l', 'd', 'a', 'r', 'g', ..] => [],
        _ => Unknown,
    };

    private (int Pops, string[]? Result) Call(Instruction instruction)
    {
        var (signature, owner) = Callee(instruction.Operand);
        var arguments = signature.ParameterTypes.Length;
        if (instruction.Code == OpCodes.Newobj)
            return (arguments, DeclaredTypes.Of(metadata, owner));

        var instance = signature.Header.IsInstance ? 1 : 0;
        var pointer = instruction.Code == OpCodes.Calli ? 1 : 0;
        return (arguments + instance + pointer, signature.ReturnType);
    }

    private (MethodSignature<string[]> Signature, EntityHandle Owner) Callee(EntityHandle handle)
    {
        switch (handle.Kind)
        {
            case HandleKind.MethodSpecification:
                return Callee(metadata.GetMethodSpecification((MethodSpecificationHandle)handle).Method);
            case HandleKind.MethodDefinition:
                var method = metadata.GetMethodDefinition((MethodDefinitionHandle)handle);
                return (method.DecodeSignature(DeclaredTypes.Instance, 0), method.GetDeclaringType());
            case HandleKind.MemberReference:
                var member = metadata.GetMemberReference((MemberReferenceHandle)handle);
                return (member.DecodeMethodSignature(DeclaredTypes.Instance, 0), member.Parent);
            default:
                var signature = metadata.GetStandaloneSignature((StandaloneSignatureHandle)handle);
                return (signature.DecodeMethodSignature(DeclaredTypes.Instance, 0), default);
        }
    }

    private string[] TypeOfField(EntityHandle field) => field.Kind == HandleKind.FieldDefinition
        ? metadata.GetFieldDefinition((FieldDefinitionHandle)field).DecodeSignature(DeclaredTypes.Instance, 0)
        : metadata.GetMemberReference((MemberReferenceHandle)field).DecodeFieldSignature(DeclaredTypes.Instance, 0);
}
