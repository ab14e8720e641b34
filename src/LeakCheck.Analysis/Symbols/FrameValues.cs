using System.Collections.Immutable;
using System.Reflection.Emit;
using System.Reflection.Metadata;

namespace LeakCheck.Analysis.Symbols;

/// <summary>
/// The types of a method's variables, and of the values that its expressions make, as <see cref="DeclaredTypes"/> names
/// them. A Release build keeps some variables on the evaluation stack and gives them no local, so whatever lies on that
/// stack where a statement starts is a variable too.
/// </summary>
internal sealed class FrameValues
{
    private static readonly string[] Unknown = [DeclaredTypes.Anything];

    private readonly MetadataReader metadata;
    private readonly ImmutableArray<string[]> types;

    /// <summary>The parameters, and the variables on the evaluation stack.</summary>
    private readonly HashSet<string> throughout = [];

    /// <summary>Each local, and the offset from which it is out of scope or, if it is the compiler's own, is not used again.</summary>
    private readonly List<(string[] Type, int End)> locals = [];

    public FrameValues(MethodCode method)
    {
        metadata = method.Module.Metadata;
        var body = method.Module.Body(method.Definition);
        var statements = method.Module.Symbols?.GetMethodDebugInformation(method.Handle).GetSequencePoints().Where(point => !point.IsHidden).Select(point => point.Offset).ToHashSet();
        throughout.Add(method.Type.Name);
        throughout.UnionWith(method.Definition.DecodeSignature(DeclaredTypes.Instance, 0).ParameterTypes.SelectMany(names => names));
        types = body is { LocalSignature.IsNil: false } ? metadata.GetStandaloneSignature(body.LocalSignature).DecodeLocalSignature(DeclaredTypes.Instance, 0) : [];
        if (body is null || statements is not { Count: > 0 })
        {
            // Without debug symbols, variables cannot be told from temporaries.
            throughout.UnionWith(types.SelectMany(names => names).Append(DeclaredTypes.Anything));
            return;
        }

        var instructions = Instruction.Read(body);
        Simulate(instructions, statements);
        ReadLocals(method, instructions);
    }

    public HashSet<string> Made { get; } = [];

    /// <summary>The variables that may hold something at an IL offset or later.</summary>
    public HashSet<string> VariablesFrom(int offset) => [.. throughout, .. locals.Where(local => local.End > offset).SelectMany(local => local.Type)];

    /// <summary>The name of a stack behaviour has a part for each value, as in <c>Popref_popi</c>.</summary>
    private static int CountOf(StackBehaviour behaviour) => behaviour is StackBehaviour.Pop0 or StackBehaviour.Push0 ? 0 : behaviour.ToString().Split('_').Length;

    private void ReadLocals(MethodCode method, List<Instruction> instructions)
    {
        var symbols = method.Module.Symbols!;
        var named = symbols.GetLocalScopes(method.Handle).Select(symbols.GetLocalScope)
            .SelectMany(scope => scope.GetLocalVariables().Select(symbols.GetLocalVariable).Select(variable => (variable.Index, scope.EndOffset)))
            .ToLookup(variable => variable.Index, variable => variable.EndOffset);
        for (var index = 0; index < types.Length; index++)
        {
            // A loop comes back to the last use, so the local lives to the end of that loop.
            var lastUse = instructions.FindLast(instruction => instruction.LoadedLocal == index)?.Offset ?? 0;
            var loopEnd = instructions.FindLast(instruction => instruction.Offset > lastUse && Array.Exists(instruction.Targets, target => target <= lastUse))?.Offset ?? lastUse;
            locals.Add((types[index], named.Contains(index) ? named[index].Max() : loopEnd + 1));
            Made.UnionWith(types[index]);
        }
    }

    private void Simulate(List<Instruction> instructions, HashSet<int> statements)
    {
        var atBranch = new Dictionary<int, List<string[]>>();
        List<string[]>? stack = [];
        foreach (var instruction in instructions)
        {
            // Where two paths meet, either one's value may be on the stack.
            var other = atBranch.GetValueOrDefault(instruction.Offset);
            stack = stack is null ? other ?? [] : other?.Count == stack.Count ? [.. stack.Zip(other, (a, b) => a.Union(b).ToArray())] : stack;
            if (statements.Contains(instruction.Offset))
                throughout.UnionWith(stack.SelectMany(names => names));

            Execute(instruction, stack);
            foreach (var target in instruction.Targets)
                atBranch[target] = atBranch.TryGetValue(target, out var earlier) && earlier.Count == stack.Count ? [.. stack.Zip(earlier, (a, b) => a.Union(b).ToArray())] : [.. stack];
            if (instruction.Code.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw)
                stack = null;
        }
    }

    private void Execute(Instruction instruction, List<string[]> stack)
    {
        var code = instruction.Code;
        var (pops, result) = code.FlowControl == FlowControl.Call && code != OpCodes.Jmp ? Call(instruction)
            : code == OpCodes.Dup ? (0, stack.Count > 0 ? stack[^1] : Unknown)
            : (CountOf(code.StackBehaviourPop), code.StackBehaviourPush == StackBehaviour.Push0 ? null : ResultOf(instruction));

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
        "ldfld" or "ldsfld" => instruction.Operand.Kind == HandleKind.FieldDefinition
            ? metadata.GetFieldDefinition((FieldDefinitionHandle)instruction.Operand).DecodeSignature(DeclaredTypes.Instance, 0)
            : metadata.GetMemberReference((MemberReferenceHandle)instruction.Operand).DecodeFieldSignature(DeclaredTypes.Instance, 0),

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
        return instruction.Code == OpCodes.Newobj
            ? (arguments, DeclaredTypes.Of(metadata, owner))
            : (arguments + (signature.Header.IsInstance ? 1 : 0) + (instruction.Code == OpCodes.Calli ? 1 : 0), signature.ReturnType);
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
                return (metadata.GetStandaloneSignature((StandaloneSignatureHandle)handle).DecodeMethodSignature(DeclaredTypes.Instance, 0), default);
        }
    }
}
