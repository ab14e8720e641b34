using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Advice;

/// <summary>What to say about an event's <c>-=</c>: how to write one, and why one that is there missed.</summary>
internal static class Unsubscribing
{
    public static string Advice(HeapMethod? handler, string when, string unnamed = "the handler")
    {
        if (handler is { Source.IsLambda: true })
        {
            return $"keep the handler in a field and remove it with -= {when}. "
                + "Writing the lambda a second time makes another delegate, which removes nothing.";
        }

        return $"remove {handler?.Phrase ?? unnamed} with -= {when}, once for each +=.";
    }

    /// <summary>The <c>-=</c> that are given the same handler as a <c>+=</c>, on the same event.</summary>
    public static List<Call> Matching(UserCode code, Call adding)
    {
        var handlers = HandlersOf(adding);
        return [.. Removals(code, adding).Where(removal => HandlersOf(removal).Overlaps(handlers))];
    }

    /// <summary>A sentence on a <c>-=</c> of the same class that cannot undo a <c>+=</c>, or null.</summary>
    public static string? Miss(UserCode code, Call adding)
    {
        var owner = adding.Spot.Method.Type.Owner;
        var inClass = code.Flows.SelectMany(flow => flow.Calls).Where(call => call.Spot.Method.Type.Owner == owner);
        var all = code.Possible(inClass.Where(call => EventOf(call) is not null), call => call.Spot).ToList();
        var handlers = HandlersOf(adding);
        foreach (var removal in all.Where(call => call.Target.Accessed("remove_") is not null && UndoesNothing(call)))
        {
            var (removed, where) = (HandlersOf(removal), $"The -= {removal.Spot.Phrase},");
            if (EventOf(removal) != EventOf(adding) && removed.Overlaps(handlers))
                return $"{where} is on another event, {EventOf(removal)}.";
            if (EventOf(removal) == EventOf(adding) && removed.FirstOrDefault() is { } other)
                return $"{where} removes {Describe(other)}.";
        }

        return null;

        bool UndoesNothing(Call removal) => !all.Exists(call => call.Target.Accessed("add_") == EventOf(removal)
            && HandlersOf(call).Overlaps(HandlersOf(removal)));
    }

    private static string Describe(string key)
    {
        var name = key[(key.IndexOf("::", StringComparison.Ordinal) + 2)..];
        return name.StartsWith('<') ? "another lambda, which was never added" : $"{name}, which was never added";
    }

    private static IEnumerable<Call> Removals(UserCode code, Call adding) =>
        code.Possible(code.CallsTo($"remove_{EventOf(adding)}"), call => call.Spot);

    private static string? EventOf(Call call) => call.Target.Accessed("add_") ?? call.Target.Accessed("remove_");

    private static HashSet<string> HandlersOf(Call call) =>
    [
        .. call.Arguments.SelectMany(Origins).Where(value => value.Kind == ValueKind.Method).Select(KeyOf),
    ];

    /// <summary>The compiler keeps a delegate that captures nothing in a static.</summary>
    private static IEnumerable<Value> Origins(Value value) =>
        value.Backward().SelectMany(origin => origin.CopiedFrom.Select(copy => copy.From).Append(origin));

    private static string KeyOf(Value handler) => handler.Member!.Key;
}
