using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Words the steps through the user's code: handlers, captured variables and suspended methods.</summary>
internal static class CodeSteps
{
    private const string This = "this";

    /// <summary>
    /// The variable that a field of a closure or state machine stands for, or null for the compiler's own.
    /// </summary>
    public static string? VariableName(HeapField field) => field.Name switch
    {
        "<>4__this" => field.Owner.Code?.This ?? This,
        ['<', '>', '3', '_', '_', .. var parameter] => parameter,
        RuntimeAsync.UnknownVariable or ['<', '>', ..] or ['C', 'S', '$', ..] => null,
        _ => field.SourceName,
    };

    /// <summary>A delegate's method, then the object that it is bound to unless that is only a closure.</summary>
    public static IEnumerable<Step> Handler(HeapSnapshot heap, Edge binding)
    {
        var target = heap.TypeOf(binding.To);
        if (target.Name.Definition == TypeLabels.CallbackTarget)
            return [Probe(binding)];

        var method = Delegates.MethodOf(heap, binding.From);
        var handler = Calling(method, binding.From);
        if (target.Shape == Shape.Closure)
            return [handler with { Node = binding.To, Edges = [binding] }];

        var description = method is { IsNamed: false } ? $"captured `{method.Code?.This ?? This}`" : "its target";
        var bound = new Step(Role.Captured, description, binding.To) { Identity = "captured this", Edges = [binding] };
        return [handler, bound with { Reference = This }];
    }

    public static Step Captured(HeapSnapshot heap, Edge edge)
    {
        var field = heap.FieldsOf(edge).FirstOrDefault();
        var name = field is null ? null : VariableName(field);
        var description = name is null ? "a captured value" : $"captured `{name}`{Within(heap, edge, field!)}";
        return new Step(Role.Captured, description, edge.To)
        {
            Identity = $"captured {name}",
            Edges = [edge],
            Reference = name,
            Field = field,
        };
    }

    public static Step Suspended(HeapSnapshot heap, StateMachine machine)
    {
        var method = machine.Body;
        var awaited = machine.Continued is null
            ? method.Code?.AwaitLine(machine.State)
            : method.Code?.LineAt(RuntimeAsync.StatementOf(heap, machine.Node));
        var asyncKind = method.IsNamed ? "async method" : "async";
        var description = $"{(machine.Type.Shape == Shape.Iterator ? "iterator" : asyncKind)} {method.Source.Display}";
        return new Step(Role.Suspended, description, machine.Node)
        {
            Identity = method.Source.Identity,
            Reference = $"the {description}",
            Method = method,
            Location = awaited ?? method.Code?.Start,
            HidesType = true,
        };
    }

    /// <summary>
    /// Unoptimized code keeps every local in the state machine, so its name stays out of the signature.
    /// </summary>
    public static Step Local(HeapSnapshot heap, Edge edge)
    {
        var field = heap.FieldsOf(edge).Find(field => field.Name != StateMachine.BoxField);
        var name = field is null ? null : VariableName(field);
        var description = (field?.Name, name) switch
        {
            (['<', '>', 'u', ..], _) => "what it awaits",
            (RuntimeAsync.UnknownVariable, _) => "one of its variables",
            ("<>2__current", _) => "its current item",
            (_, null) => "a temporary value",
            (_, This or VisualBasicNames.This) => $"`{name}`{Within(heap, edge, field!)}",
            _ => $"variable `{name}`{Within(heap, edge, field!)}",
        };
        return new Step(Role.Local, description, edge.To)
        {
            Identity = "local",
            Edges = [edge],
            Reference = name,
            Field = field,
        };
    }

    private static Step Probe(Edge binding) => new(Role.Handler, "the callback", binding.From)
    {
        Identity = "callback",
        Traits = StepTraits.Probe,
        Edges = [binding],
        Reference = "the callback",
    };

    private static Step Calling(HeapMethod? method, Node callback)
    {
        var description = method switch
        {
            null => "a delegate",
            { IsNamed: true } => $"method {method.Source.Display}",
            _ => method.Source.Display,
        };
        return new Step(Role.Handler, description, callback)
        {
            Identity = method?.Source.Identity ?? "delegate",
            Reference = method?.Phrase ?? "the delegate",
            Method = method,
            Location = method?.Code?.Start,
            HidesType = true,
        };
    }

    /// <summary>For a variable that is a struct, the member of it that holds the reference.</summary>
    private static string Within(HeapSnapshot heap, Edge edge, HeapField variable)
    {
        var inner = heap.FieldsOf(edge).SkipWhile(field => field != variable).Skip(1);
        var members = inner.Where(Members.IsWorthNaming).Select(field => field.SourceName).ToList();
        return members.Count == 0 ? "" : $", in its {string.Join('.', members)}";
    }
}
