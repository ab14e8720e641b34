namespace LeakCheck.Analysis.Flow;

/// <summary>A call that is given something which holds the object.</summary>
/// <param name="Call">The call.</param>
/// <param name="Depth">How many wrappers lie between the object and what the call is given.</param>
/// <param name="IsOnCarrier">Whether the carrier is what it is called on, and not an argument.</param>
/// <param name="Inner">The call that put the object into that carrier, if one did.</param>
internal sealed record HandOff(Call Call, int Depth, bool IsOnCarrier, HandOff? Inner);

/// <summary>
/// Follows an object through the user's code: into variables and fields, into helpers, and into the wrappers and
/// holders that the same code makes. It errs towards too many calls, since the heap's path then picks among them.
/// </summary>
internal sealed class Journey(IReadOnlyList<ModuleFlow> modules, Func<TypeUse, bool> isUsers)
{
    private const int DeepestWrapper = 6;
    private const int MostPlaces = 5000;

    private static readonly string[] Factories = ["Create", "Build", "Begin", "Open", "New", "Watch"];

    private readonly HashSet<Value> seen = [];
    private readonly PriorityQueue<Carried, int> pending = new();

    public List<HandOff> HandOffs { get; } = [];

    public List<Copy> Copies { get; } = [];

    /// <summary>
    /// The objects that the code made itself and that a value is, or is a part of. None if it may be another's.
    /// </summary>
    public static List<Value> Makings(Value value, int depth = 0)
    {
        var origins = value.Backward();
        if (depth > DeepestWrapper || origins.Exists(origin => origin.Kind is ValueKind.StaticField))
            return [];

        var calls = origins.Select(origin => origin.Source).OfType<Call>().ToList();
        var parts = calls.Where(call => call.Target.Accessed("get_") is not null && call.Instance is not null);
        var made = calls.Where(IsMaking).Select(call => call.Result);
        return [.. made, .. parts.SelectMany(part => Makings(part.Instance!, depth + 1))];
    }

    public static bool IsMaking(Call call) =>
        call.IsNew || Array.Exists(Factories, verb => call.Target.Name.StartsWith(verb, StringComparison.Ordinal));

    public Journey Follow(IEnumerable<Value> seeds, IEnumerable<Call> makers)
    {
        foreach (var seed in seeds)
            Carry(new Carried(seed, 0, null, ViaParameter: false));
        foreach (var maker in makers)
        {
            HandOffs.Add(new HandOff(maker, 0, IsOnCarrier: false, null));
            Carry(new Carried(maker.Result, 1, HandOffs[^1], ViaParameter: false));
        }

        while (seen.Count < MostPlaces && pending.Count > 0)
            Spread(pending.Dequeue());
        return this;
    }

    private void Carry(Carried carried)
    {
        if (carried.Depth <= DeepestWrapper && !carried.Value.Type.IsPlain)
            pending.Enqueue(carried, carried.Depth);
    }

    private void Spread(Carried carried)
    {
        var isNew = seen.Add(carried.Value);
        if (!isNew)
            return;

        foreach (var copy in carried.Value.CopiedTo)
        {
            Copies.Add(copy);
            Carry(carried with { Value = copy.To });
            if (copy.Instance is { } instance && !instance.Type.Name.Simple.StartsWith('<'))
                Makings(instance).ForEach(made => Carry(carried with { Value = made, Depth = carried.Depth + 1 }));
        }

        carried.Value.Uses.ForEach(call => Pass(carried, call));

        // What a helper was given, it returns only to the caller that gave it.
        if (carried is { Value: { Kind: ValueKind.Returned, Member: { } method }, ViaParameter: false })
        {
            var callers = modules.SelectMany(module => module.CallsTo(method.Name));
            foreach (var call in callers.Where(call => call.Target.Key == method.Key))
                Carry(carried with { Value = call.Result });
        }
    }

    private void Pass(Carried carried, Call call)
    {
        var isOnCarrier = call.Instance == carried.Value;
        var handOff = new HandOff(call, carried.Depth, isOnCarrier, carried.Via);
        var wrapped = carried with { Depth = carried.Depth + 1, Via = handOff };
        HandOffs.Add(handOff);
        if (call.Target.Accessed("get_") is null)
            Carry(wrapped with { Value = call.Result });
        if (isOnCarrier)
            return;

        if (isUsers(call.Target.Owner))
            Enter(carried, call);
        if (call.Receiver is { } receiver && receiver != carried.Value)
        {
            Makings(receiver).ForEach(made => Carry(wrapped with { Value = made }));
            if (receiver.Kind == ValueKind.This)
                Carry(wrapped with { Value = receiver });
        }
    }

    private void Enter(Carried carried, Call call)
    {
        var indexes = Enumerable.Range(0, call.Arguments.Count).Where(i => call.Arguments[i] == carried.Value);
        var parameters = indexes.SelectMany(i => modules.Select(module => module.FindParameter(call.Target, i)));
        foreach (var parameter in parameters.OfType<Value>())
            Carry(carried with { Value = parameter, ViaParameter = true });
    }

    private sealed record Carried(Value Value, int Depth, HandOff? Via, bool ViaParameter);
}
