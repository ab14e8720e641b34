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
        var generated = lambda.Type.Owner.MethodsWithGenerated.ToList();
        var seen = new HashSet<MethodCode> { lambda };
        var queue = new Queue<MethodCode>(seen);
        while (queue.TryDequeue(out var method))
        {
            if (MembersUsedBy(method) is not { } members)
                return true;

            var names = members.Select(member => member.Name).ToHashSet();

            // A state machine calls its reference to the closure <>4__this too, and the method that starts it only sets
            // that.
            if (members.Exists(member => member.Name == variable && (variable != "<>4__this" || IsInClosure(member))))
                return true;

            foreach (var next in generated.Where(IsInside).Except(seen).ToList())
            {
                seen.Add(next);
                queue.Enqueue(next);
            }

            bool IsInside(MethodCode other) =>
                (other.Name.StartsWith('<') && names.Contains(other.Name)) || other.Type.IsStateMachineOf(method);
        }

        return false;
    }

    /// <summary>Whether a method names a member by its token, as it does to build an expression tree.</summary>
    public static bool QuotesMembers(MethodCode method) => method.Module.Body(method.Definition) is { } body
        && Instruction.Read(body).Exists(step => step.NamesMember && step.Code == OpCodes.Ldtoken);

    /// <summary>
    /// Whether an array in this method's frame may be a <c>params</c> array: the method takes one, or it passes one and
    /// has no array variable of its own.
    /// </summary>
    public static bool MayHoldParamsArray(MethodCode method)
    {
        if (method.ParamsName is not null)
            return true;

        var hasArray = method.Module.ValuesOf(method).TypesFrom(0).Contains(DeclaredTypes.AnyArray);
        return !hasArray && MembersUsedBy(method)?.Exists(TakesArrayLast) == true;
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
            var isNew = seen.Add(isPast ? next.Index : ~next.Index);
            if (!isNew)
                continue;

            var isWritten = !points.FindLast(point => point.Offset <= step.Offset).IsHidden;
            if (isPast && isWritten && step.Code.FlowControl == FlowControl.Call)
                return true;

            foreach (var target in step.Targets)
                pending.Push((steps.FindIndex(other => other.Offset == target), isPast || target <= step.Offset));
            if (step.Code.FlowControl is not (FlowControl.Branch or FlowControl.Return or FlowControl.Throw))
                pending.Push((next.Index + 1, isPast));
        }

        return false;
    }

    private static bool IsInClosure(Member member) =>
        member.Owner is null || member.Owner.Name.StartsWith("<>c", StringComparison.Ordinal);

    private static bool TakesArrayLast(Member member) =>
        member.Signature?.ParameterTypes is [.., [DeclaredTypes.AnyArray]];

    private static List<Member>? MembersUsedBy(MethodCode method)
    {
        if (method.Module.Body(method.Definition) is not { } body)
            return null;

        var uses = Instruction.Read(body).Where(method.Module.Names.IsUse);
        return [.. uses.Select(step => Describe(method.Module, step.Operand))];
    }

    private static Member Describe(ModuleCode module, EntityHandle handle)
    {
        var (metadata, name) = (module.Metadata, module.Names.OfMember(handle));
        switch (handle.Kind)
        {
            case HandleKind.MethodSpecification:
                return Describe(module, metadata.GetMethodSpecification((MethodSpecificationHandle)handle).Method);
            case HandleKind.FieldDefinition:
                var field = metadata.GetFieldDefinition((FieldDefinitionHandle)handle);
                return new Member(name, module.Type(field.GetDeclaringType()), null);
            case HandleKind.MethodDefinition:
                var method = metadata.GetMethodDefinition((MethodDefinitionHandle)handle);
                return new Member(name, null, method.DecodeSignature(DeclaredTypes.Instance, 0));
            default:
                var member = metadata.GetMemberReference((MemberReferenceHandle)handle);
                var isMethod = member.GetKind() == MemberReferenceKind.Method;
                if (!isMethod)
                    return new Member(name, null, null);

                return new Member(name, null, member.DecodeMethodSignature(DeclaredTypes.Instance, 0));
        }
    }

    private sealed record Member(string Name, TypeMetadata? Owner, MethodSignature<string[]>? Signature);
}
