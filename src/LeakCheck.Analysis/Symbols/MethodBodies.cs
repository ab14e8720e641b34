using System.Reflection.Emit;
using System.Reflection.Metadata;

namespace LeakCheck.Analysis.Symbols;

/// <summary>The questions that only a method's instructions can answer.</summary>
internal static class MethodBodies
{
    /// <summary>
    /// Whether a lambda uses a captured variable, itself or through the lambdas, local functions and state machines
    /// inside it. Members are matched by name, so a doubt counts as a use; so does a body that cannot be read.
    /// </summary>
    public static bool Uses(MethodCode lambda, string variable)
    {
        var generated = Generated(lambda.Type.Owner).ToList();
        var seen = new HashSet<MethodCode> { lambda };
        var queue = new Queue<MethodCode>(seen);
        while (queue.TryDequeue(out var method))
        {
            if (MembersUsedBy(method) is not { } members)
                return true;

            var names = members.Select(member => member.Name).ToHashSet();
            var machine = $"<{method.Name}>d";

            // A state machine calls its reference to the closure <>4__this too, and the method that starts it only sets that.
            if (members.Exists(member => member.Name == variable && (variable != "<>4__this" || member.Owner is null || member.Owner.Name.StartsWith("<>c", StringComparison.Ordinal))))
                return true;
            foreach (var next in generated.Where(m => (m.Name.StartsWith('<') && names.Contains(m.Name)) || m.Type.Name.StartsWith(machine, StringComparison.Ordinal)).Where(seen.Add))
                queue.Enqueue(next);
        }

        return false;
    }

    /// <summary>
    /// Whether an array in this method's frame may be a <c>params</c> array: the method takes one, or it passes one and
    /// has no array variable of its own.
    /// </summary>
    public static bool MayHoldParamsArray(MethodCode method)
    {
        if (method.ParamsName is not null)
            return true;

        return !method.Module.ValuesOf(method).VariablesFrom(0).Contains(DeclaredTypes.AnyArray)
            && MembersUsedBy(method)?.Exists(member => member.Signature?.ParameterTypes is [.., [DeclaredTypes.AnyArray]]) == true;
    }

    /// <summary>
    /// Whether a method goes on to call anything once the statement at an IL offset is over. Exception handlers and the
    /// compiler's own code are left out. Without symbols there are no statements, and the answer is yes.
    /// </summary>
    public static bool CallsAfter(MethodCode method, int offset)
    {
        var points = method.Module.Symbols?.GetMethodDebugInformation(method.Handle).GetSequencePoints().ToList();
        if (points is not { Count: > 0 } || method.Module.Body(method.Definition) is not { } body)
            return true;

        var steps = Instruction.Read(body);
        var end = points.Select(point => point.Offset).FirstOrDefault(start => start > offset, int.MaxValue);
        var seen = new HashSet<int>();
        var pending = new Stack<(int Index, bool IsPast)>([(steps.FindIndex(step => step.Offset >= offset), false)]);
        while (pending.TryPop(out var next))
        {
            if (next.Index < 0 || next.Index == steps.Count)
                continue;

            var step = steps[next.Index];
            var isPast = next.IsPast || step.Offset >= end;
            if (!seen.Add(isPast ? next.Index : ~next.Index))
                continue;
            if (isPast && step.Code.FlowControl == FlowControl.Call && !points.FindLast(point => point.Offset <= step.Offset).IsHidden)
                return true;

            foreach (var target in step.Targets)
                pending.Push((steps.FindIndex(other => other.Offset == target), isPast || target <= step.Offset));
            if (step.Code.FlowControl is not (FlowControl.Branch or FlowControl.Return or FlowControl.Throw))
                pending.Push((next.Index + 1, isPast));
        }

        return false;
    }

    private static IEnumerable<MethodCode> Generated(TypeMetadata type) => type.Methods.Concat(type.Nested.Where(nested => nested.IsGenerated).SelectMany(Generated));

    private static List<Member>? MembersUsedBy(MethodCode method) => method.Module.Body(method.Definition) is not { } body ? null
        : [.. Instruction.Read(body).Where(step => step.Code.OperandType is OperandType.InlineField or OperandType.InlineMethod).Select(step => Describe(method.Module, step.Operand))];

    private static Member Describe(ModuleCode module, EntityHandle handle)
    {
        var metadata = module.Metadata;
        switch (handle.Kind)
        {
            case HandleKind.MethodSpecification:
                return Describe(module, metadata.GetMethodSpecification((MethodSpecificationHandle)handle).Method);
            case HandleKind.FieldDefinition:
                var field = metadata.GetFieldDefinition((FieldDefinitionHandle)handle);
                return new Member(metadata.GetString(field.Name), module.Type(field.GetDeclaringType()), null);
            case HandleKind.MethodDefinition:
                var method = metadata.GetMethodDefinition((MethodDefinitionHandle)handle);
                return new Member(metadata.GetString(method.Name), null, method.DecodeSignature(DeclaredTypes.Instance, 0));
            default:
                var member = metadata.GetMemberReference((MemberReferenceHandle)handle);
                return new Member(metadata.GetString(member.Name), null, member.GetKind() == MemberReferenceKind.Method ? member.DecodeMethodSignature(DeclaredTypes.Instance, 0) : null);
        }
    }

    private sealed record Member(string Name, TypeMetadata? Owner, MethodSignature<string[]>? Signature);
}
