using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Advice;

/// <summary>Finds in the user's code the object at a position of a path, and follows it from there.</summary>
internal static class Seeds
{
    /// <summary>A delegate is known by its method, which few places name. Null for any other object.</summary>
    public static Journey? OfCallback(Crossing path, int position)
    {
        if (path.OwnMethodAt(position) is not { } method)
            return null;

        var code = path.Code;
        var (isDelegate, source) = (path.TypeAt(position).Shape == Shape.Delegate, method.Source);
        var name = isDelegate ? method.Name : MethodName.KickoffOf(method.Owner.Name.Simple) ?? method.Name;
        var owners = isDelegate ? NamesOf(path, method.Owner) : OwnersOfMachine(method);
        var keys = owners.Select(owner => MemberUse.KeyOf(owner, name)).ToList();
        var delegates = code.Flows.SelectMany(flow => keys.SelectMany(flow.DelegatesOf));
        var started = code.CallsTo(source.Member).Where(call => !isDelegate && keys.Contains(call.Target.Key));
        return new Journey(code.Flows, code.IsUsers).Follow(delegates.Concat(started.Select(call => call.Result)), []);
    }

    /// <summary>Any other object is known only by its type, so most of these calls are innocent.</summary>
    public static Journey OfObject(Crossing path, int position)
    {
        var code = path.Code;
        var names = NamesOf(path, path.TypeAt(position));
        var values = code.Flows.SelectMany(flow => names.SelectMany(flow.OfType));
        var makers = code.Flows.SelectMany(flow => flow.Calls).Where(call => Makes(call) && !call.IsNew);
        return new Journey(code.Flows, code.IsUsers).Follow(values, makers.Where(IsForeign));

        bool Makes(Call call) =>
            call.Target.TypeArguments.Append(call.Target.Type.Awaited).Any(type => names.Contains(type.Definition));

        bool IsForeign(Call call) => code.IsForeign(call.Target.Owner);
    }

    public static Journey Of(Crossing path, int position) =>
        OfCallback(path, position) ?? OfObject(path, position);

    /// <summary>The type, and those of its base classes and interfaces that the user wrote.</summary>
    public static HashSet<string> NamesOf(Crossing path, HeapType type)
    {
        var others = type.Lineage().Concat(path.Heap.Runtime.InterfacesOf(type)).Where(level => level.IsUsers);
        return [.. others.Prepend(type).Select(level => level.Name.Definition)];
    }

    private static HashSet<string> OwnersOfMachine(HeapMethod body) =>
        body.Owner.Code?.Enclosing is { } outer ? [TypeUse.Of(outer).Definition] : [];
}
