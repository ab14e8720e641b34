using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Words the steps through the user's own code: members, handlers, captured variables and suspended methods.</summary>
internal static class MemberSteps
{
    public const string This = "this";

    public static string KindOf(HeapField field) =>
        field.Name.EndsWith(">k__BackingField", StringComparison.Ordinal) ? "property" : field.Name.EndsWith(">P", StringComparison.Ordinal) ? "parameter" : "field";

    /// <summary>The variable that a field of a closure or state machine stands for, or null for the compiler's own.</summary>
    public static string? VariableName(HeapField field) => field.Name switch
    {
        "<>4__this" => This,
        ['<', '>', '3', '_', '_', .. var parameter] => parameter,
        ['<', '>', ..] or ['C', 'S', '$', ..] => null,
        _ => field.SourceName,
    };

    public static string? EventOf(HeapField field) => field.Owner.Code?.EventStoredIn(field.Name);

    public static Step Member(Snapshot heap, Edge edge)
    {
        var fields = heap.FieldsOf(edge).Where((field, depth) => depth == 0 || IsWorthNaming(field)).ToList();
        if (fields.Count == 0)
            return new Step(Role.Member, "a field", edge.To) { Identity = "field", Edges = [edge], Reference = $"a field of {heap.TypeOf(edge.From)}" };

        var eventName = fields.Count == 1 ? EventOf(fields[0]) : null;
        var name = eventName ?? string.Join('.', fields.Select(field => field.SourceName));

        // An inherited event, such as PropertyChanged, says little without the class that raises it.
        var owner = (eventName is null ? null : heap.TypeOf(edge.From).Lineage().FirstOrDefault(type => type.Origin == Origin.User))?.Name ?? fields[0].Owner.Name;
        return new Step(eventName is null ? Role.Member : Role.Event, $"{(eventName is null ? KindOf(fields[0]) : "event")} {name}", edge.To)
        {
            Identity = $"{owner.Definition}.{name}",
            Edges = [edge],
            Reference = $"{owner.Display}.{name}",
            Field = fields[0],
            HidesType = eventName is not null,
        };
    }

    public static HeapMethod? MethodOf(Snapshot heap, int callback) => heap.Runtime.MethodAt(heap.WordField(callback, "_methodPtr"));

    /// <summary>A delegate's method, then the object that it is bound to unless that is only a closure.</summary>
    public static IEnumerable<Step> Handler(Snapshot heap, Edge target)
    {
        if (heap.TypeOf(target.To).Name.Definition == TypeLabels.CallbackTarget)
        {
            yield return new Step(Role.Handler, "the callback", target.From) { Identity = "callback", Edges = [target], Reference = "the callback" };
            yield break;
        }

        var method = MethodOf(heap, target.From);
        var isClosure = heap.TypeOf(target.To).Shape == Shape.Closure;
        var isWritten = method?.Source is { IsLambda: false, LocalFunction: null };
        yield return new Step(Role.Handler, method is null ? "a delegate" : isWritten ? $"method {method.Source.Display}" : method.Source.Display, isClosure ? target.To : target.From)
        {
            Identity = method?.Source.Identity ?? "delegate",
            Edges = isClosure ? [target] : [],
            Reference = method is null ? "the delegate" : isWritten ? method.Source.Display : $"the {method.Source.Display}",
            Method = method,
            Location = method?.Code?.Start,
            HidesType = true,
        };
        if (!isClosure)
            yield return new Step(Role.Captured, isWritten || method is null ? "its target" : "captured `this`", target.To) { Identity = "captured this", Edges = [target], Reference = This };
    }

    public static Step Captured(Snapshot heap, Edge edge)
    {
        var field = heap.FieldsOf(edge).FirstOrDefault();
        var name = field is null ? null : VariableName(field);
        var description = name is null ? "a captured value" : $"captured `{name}`{Within(heap, edge, field!)}";
        return new Step(Role.Captured, description, edge.To) { Identity = $"captured {name}", Edges = [edge], Reference = name, Field = field };
    }

    public static Step Suspended(StateMachine machine)
    {
        var body = machine.Type.Code?.Methods.FirstOrDefault(method => method.Name == "MoveNext");
        var method = new HeapMethod(machine.Type, "MoveNext", body);
        var isWritten = method.Source is { IsLambda: false, LocalFunction: null };
        var kind = machine.Type.Shape == Shape.Iterator ? "iterator" : isWritten ? "async method" : "async";
        return new Step(Role.Suspended, $"{kind} {method.Source.Display}", machine.Node)
        {
            Identity = method.Source.Identity,
            Reference = $"the {kind} {method.Source.Display}",
            Method = method,
            Location = body?.AwaitLine(machine.State) ?? body?.Start,
            HidesType = true,
        };
    }

    /// <summary>Unoptimized code keeps every local in the state machine, so which one it is stays out of the signature.</summary>
    public static Step Local(Snapshot heap, Edge edge)
    {
        var field = heap.FieldsOf(edge).Find(field => field.Name != StateMachine.BoxField);
        var description = field switch
        {
            { Name: ['<', '>', 'u', ..] } => "what it awaits",
            { Name: "<>2__current" } => "its current item",
            not null when VariableName(field) is { } name => (name == This ? "`this`" : $"variable `{name}`") + Within(heap, edge, field),
            _ => "a temporary value",
        };
        return new Step(Role.Local, description, edge.To) { Identity = "local", Edges = [edge], Reference = field is null ? null : VariableName(field), Field = field };
    }

    /// <summary>For a variable that is a struct, the member of it that holds the reference.</summary>
    private static string Within(Snapshot heap, Edge edge, HeapField variable) =>
        heap.FieldsOf(edge).SkipWhile(field => field != variable).Skip(1).Where(IsWorthNaming).Select(field => field.SourceName).ToList() is [_, ..] members
            ? $", in its {string.Join('.', members)}"
            : "";

    /// <summary>What lies inside a library's struct, such as a token or an ImmutableArray, is not.</summary>
    private static bool IsWorthNaming(HeapField field) => field.Owner.Origin == Origin.User || field.Owner.Name.Simple == "ValueTuple";
}
