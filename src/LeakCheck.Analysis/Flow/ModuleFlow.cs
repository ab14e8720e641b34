using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Flow;

/// <summary>What flows where in one of the user's modules. It is read at the first failure that needs it.</summary>
internal sealed class ModuleFlow
{
    private static readonly ConditionalWeakTable<ModuleCode, ModuleFlow> Modules = [];

    private readonly Dictionary<string, Value> places = [];
    private readonly Dictionary<string, List<Value>> byType = [];
    private readonly Dictionary<string, List<Value>> delegates = [];
    private readonly Dictionary<string, List<Call>> byName = [];
    private readonly Dictionary<MethodCode, List<MemberUse>> mentions = [];

    private ModuleFlow(ModuleCode module) => Operands = new Operands(module);

    public Operands Operands { get; }

    public List<Call> Calls { get; } = [];

    /// <inheritdoc cref="Reachable.GraphOf"/>
    public ILookup<string, string> Graph => field ??= Reachable.GraphOf(mentions);

    public static ModuleFlow Of(ModuleCode module) => Modules.GetValue(module, Read);

    public IEnumerable<Value> OfType(string definition) => byType.GetValueOrDefault(definition) ?? [];

    /// <summary>The delegates of the method with a <see cref="MemberUse.Key"/>.</summary>
    public IEnumerable<Value> DelegatesOf(string key) => delegates.GetValueOrDefault(key) ?? [];

    public IEnumerable<Call> CallsTo(string name) => byName.GetValueOrDefault(name) ?? [];

    /// <summary>The place of the field with a <see cref="MemberUse.Key"/>, if any code uses it.</summary>
    public Value? FindField(string key) => places.GetValueOrDefault(key);

    public Value? FindParameter(MemberUse method, int index) => places.GetValueOrDefault(ParameterKey(method, index));

    public Value Make(ValueKind kind, TypeUse type, MemberUse? member = null)
    {
        var value = new Value(kind, type) { Member = member };
        if (!type.IsPlain && type != TypeUse.Unknown)
            byType.GetOrAdd(type.Awaited.Definition, _ => []).Add(value);
        return value;
    }

    public Value Field(MemberUse field, bool isStatic) =>
        places.GetOrAdd(field.Key, _ => Make(isStatic ? ValueKind.StaticField : ValueKind.Field, field.Type, field));

    /// <summary>The index of <c>this</c> is -1.</summary>
    public Value Parameter(MemberUse method, int index) => places.GetOrAdd(
        ParameterKey(method, index),
        _ => index < 0 ? Make(ValueKind.This, method.Owner) : Make(ValueKind.Parameter, method.Parameters[index]));

    public Value Returned(MemberUse method) =>
        places.GetOrAdd($"{method.Key}/result", _ => new Value(ValueKind.Returned, method.Type) { Member = method });

    public Value Delegate(Spot spot, MemberUse method)
    {
        var value = new Value(ValueKind.Method, TypeUse.Unknown) { Member = method };
        delegates.GetOrAdd(method.Key, _ => []).Add(value);
        mentions.GetOrAdd(spot.Method, _ => []).Add(method);

        // A library may take a delegate apart, and keep only its target.
        if (method.HasThis)
            byType.GetOrAdd(method.Owner.Definition, _ => []).Add(value);
        return value;
    }

    public void Add(Call call)
    {
        call.Result.Source = call;
        call.Instance?.Uses.Add(call);
        foreach (var argument in call.Arguments.Where(argument => !argument.Type.IsPlain))
            argument.Uses.Add(call);

        Calls.Add(call);
        byName.GetOrAdd(call.Target.Name, _ => []).Add(call);
        mentions.GetOrAdd(call.Spot.Method, _ => []).Add(call.Target);
    }

    private static string ParameterKey(MemberUse method, int index) =>
        FormattableString.Invariant($"{method.Key}/{method.Parameters.Count}/{index}");

    private static ModuleFlow Read(ModuleCode module)
    {
        var flow = new ModuleFlow(module);
        foreach (var method in module.Metadata.MethodDefinitions.Select(handle => new MethodCode(module, handle)))
        {
            if (module.Body(method.Definition) is { } body)
                new MethodReader(flow, method, body).Read();
        }

        return flow;
    }
}
