using System.Reflection.Emit;
using System.Reflection.Metadata;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Flow;

/// <summary>Runs through one method's instructions with places on the stack, and records what flows where.</summary>
internal sealed class MethodReader(ModuleFlow flow, MethodCode method, MethodBodyBlock body)
{
    private readonly Operands operands = flow.Operands;
    private readonly MemberUse self = flow.Operands.Member(method.Handle);
    private readonly Dictionary<int, List<Value>> waiting = [];
    private List<Value> locals = [];
    private List<Value> stack = [];
    private Spot spot = new(method, 0);

    public void Read()
    {
        locals = [.. operands.Locals(body).Select(type => flow.Make(ValueKind.Other, type))];
        foreach (var region in body.ExceptionRegions.Where(region => region.Kind != ExceptionRegionKind.Finally))
            waiting[region.HandlerOffset] = [Anything()];

        var fallsThrough = true;
        foreach (var step in Instruction.Read(body))
        {
            spot = new Spot(method, step.Offset);
            if (waiting.TryGetValue(step.Offset, out var jumped))
                stack = fallsThrough ? Merge(stack, jumped) : jumped;
            else if (!fallsThrough)
                stack = [];

            Run(step);
            foreach (var target in step.Targets.Where(target => target > step.Offset))
                waiting[target] = waiting.TryGetValue(target, out var other) ? Merge(stack, other) : [.. stack];
            fallsThrough = step.Code.FlowControl is not (FlowControl.Branch or FlowControl.Return or FlowControl.Throw);
        }
    }

    private static Value Anything() => new(ValueKind.Other, TypeUse.Unknown);

    /// <summary>The names of the behaviours list the operands, as in <c>Popref_popi</c>.</summary>
    private static int Count(StackBehaviour behaviour) => behaviour switch
    {
        StackBehaviour.Pop0 or StackBehaviour.Push0 or StackBehaviour.Varpop or StackBehaviour.Varpush => 0,
        _ => 1 + behaviour.ToString().Count(letter => letter == '_'),
    };

    /// <summary>The machinery of <c>await</c> hands a value on unchanged.</summary>
    private static bool IsAwaiting(MemberUse target) => target.Name is "GetAwaiter" or "ConfigureAwait"
        || (target.Name is "GetResult" or "get_Result" or "AsTask" && target.Owner.Name.Namespace is ['S', 'y', ..]);

    private static bool IsCompilersHelper(MemberUse target) =>
        target.Owner.Name.Namespace == "System.Runtime.CompilerServices"
        && target.Owner.Definition != "System.Runtime.CompilerServices.ConditionalWeakTable";

    private List<Value> Merge(List<Value> first, List<Value> second) => [.. first.Zip(second, Either)];

    private Value Either(Value first, Value second)
    {
        if (first == second || second.Kind == ValueKind.Null)
            return first;
        if (first.Kind == ValueKind.Null)
            return second;

        var either = new Value(ValueKind.Other, first.Type);
        Assign(first, either);
        Assign(second, either);
        return either;
    }

    private void Run(Instruction step)
    {
        var name = step.Code.Name!;
        if (step.LoadedLocal is { } loaded)
            stack.Add(locals[loaded]);
        else if (step.StoredLocal is { } stored)
            Assign(Pop(), locals[stored]);
        else if (step.Argument is { } index)
            RunArgument(index, isStore: name[0] == 's');
        else if (name.StartsWith("stelem", StringComparison.Ordinal))
            StoreThrough(skipped: 1);
        else if (name is "stind.ref" or "stobj")
            StoreThrough(skipped: 0);
        else
            RunOther(step, name);
    }

    private void RunOther(Instruction step, string name)
    {
        switch (name)
        {
            case "castclass" or "isinst" or "box" or "unbox.any" or "ldind.ref" or "ldobj":
                break;
            case "dup":
                var top = Pop();
                stack.AddRange([top, top]);
                break;
            case "ldnull":
                stack.Add(new Value(ValueKind.Null, TypeUse.Unknown));
                break;
            case "ret" when stack.Count > 0:
                Assign(Pop(), flow.Returned(self));
                break;
            case "ldfld" or "ldflda" or "ldsfld" or "ldsflda":
                Discard(Count(step.Code.StackBehaviourPop));
                stack.Add(flow.Field(operands.Member(step.Operand), isStatic: name[2] == 's'));
                break;
            case "stfld" or "stsfld":
                var (value, isStatic) = (Pop(), name == "stsfld");
                var field = flow.Field(operands.Member(step.Operand), isStatic);
                field.StoredAt.Add(spot);
                Assign(value, field, isStatic ? null : Pop());
                break;
            case "ldftn" or "ldvirtftn":
                Discard(Count(step.Code.StackBehaviourPop));
                stack.Add(flow.Delegate(spot, operands.Member(step.Operand)));
                break;
            case "call" or "callvirt" or "newobj":
                RunCall(operands.Member(step.Operand), isNew: name == "newobj");
                break;
            case "calli":
                var signature = operands.Signature(step.Operand);
                Discard(signature.ParameterTypes.Length + 1);
                if (signature.ReturnType.Definition != "System.Void")
                    stack.Add(Anything());
                break;
            default:
                Discard(Count(step.Code.StackBehaviourPop));
                if (Count(step.Code.StackBehaviourPush) > 0)
                    stack.Add(Anything());
                break;
        }
    }

    private void RunArgument(int index, bool isStore)
    {
        var parameter = flow.Parameter(self, self.HasThis ? index - 1 : index);
        if (isStore)
            Assign(Pop(), parameter);
        else
            stack.Add(parameter);
    }

    /// <summary>An array or an address stands for what is stored in it.</summary>
    private void StoreThrough(int skipped)
    {
        var value = Pop();
        Discard(skipped);
        Assign(value, Pop());
    }

    private void RunCall(MemberUse target, bool isNew)
    {
        var arguments = target.Parameters.Select(_ => Pop()).ToList();
        arguments.Reverse();
        var instance = target.HasThis && !isNew ? Pop() : null;
        if (isNew && arguments is [_, { Kind: ValueKind.Method } address] && target.Parameters[1].IsPlain)
        {
            stack.Add(address);
            return;
        }

        var result = flow.Make(ValueKind.Result, isNew ? target.Owner : target.Type);
        if (IsAwaiting(target) && (instance ?? arguments.FirstOrDefault()) is { } awaited)
            Assign(awaited, result);
        else if (!IsCompilersHelper(target))
            flow.Add(new Call(spot, target, instance, arguments, result));

        if (isNew || target.Type.Definition != "System.Void")
            stack.Add(result);
    }

    private void Assign(Value from, Value to, Value? instance = null)
    {
        if (from.Type.IsPlain || to.Type.IsPlain)
            return;

        var copy = new Copy(spot, from, to, instance);
        from.CopiedTo.Add(copy);
        to.CopiedFrom.Add(copy);
    }

    private void Discard(int count)
    {
        for (var i = 0; i < count; i++)
            Pop();
    }

    private Value Pop()
    {
        if (stack is not [.., var top])
            return Anything();

        stack.RemoveAt(stack.Count - 1);
        return top;
    }
}
