using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Words a run of references through a library's insides as one step.</summary>
internal static class PlumbingSteps
{
    public const string MockEvent = "mock event";
    public const string MockSetUp = "mock set-up";
    public const string TaskResult = "result";
    public const string RxValue = "rx value";

    /// <summary>Where Moq, NSubstitute and FakeItEasy keep the handlers of a mock's events.</summary>
    private static readonly string[] MockEventStores = ["EventHandlerCollection", "EventHandlerRegistry", "EventCallHandler"];

    /// <summary>Where they keep what a mock was told to expect and return.</summary>
    private static readonly string[] MockSetUpStores = ["SetupCollection", "CallResults", "CallRuleMetadata"];

    private static readonly string[] RxSubscribers = ["Observer", "SubjectDisposable", "Timer", "Subscription"];

    public static Step Describe(Snapshot heap, Mechanism mechanism, List<Edge> edges)
    {
        var step = new Step(Role.Plumbing, mechanism.Description, edges[^1].To) { Identity = mechanism.Id, Edges = edges, Mechanism = mechanism };
        if (mechanism == Mechanism.Collection)
            return step with { Description = Passes(heap, step, "Async") ? "waiting reader or writer" : Item(heap, edges) };
        if (mechanism == Mechanism.Other)
            return HandlerLists.AsEvent(heap, step) ?? Inside(heap, step);
        if (mechanism == Mechanism.Rx && !Array.Exists(RxSubscribers, part => Passes(heap, step, part)))
            return step with { Description = heap.TypeOf(step.Node).Shape == Shape.Delegate ? "operator of the observable" : "value kept for later subscribers", Identity = RxValue };
        if (mechanism == Mechanism.LoadContext)
            return Reflection(heap, step);
        if (mechanism == Mechanism.Proxy && edges.Exists(edge => heap.TypeOf(edge.From).IsArray))
            return step with { Description = "its interceptor" };
        if (mechanism == Mechanism.AsyncLocal && AsyncLocalOf(heap, edges[^1]) is { } local)
        {
            var reference = $"{local.Owner.Name.Owner}.{MemberPattern.SourceName(local.Name)}";
            return step with { Description = $"value of AsyncLocal {reference}", Reference = reference, Identity = $"{mechanism.Id} {reference}" };
        }

        if (mechanism == Mechanism.Task && edges.Exists(edge => heap.FieldsOf(edge) is [{ Name: "m_result" }, ..]))
            return step with { Description = "its result", Identity = TaskResult };
        if (mechanism == Mechanism.Task && heap.FieldsOf(edges[0]) is [{ Name: "m_action" or "m_stateObject" }])
            return step with { Description = "its work" };
        if (mechanism == Mechanism.Mock && Array.Exists(MockEventStores, store => Passes(heap, step, store)))
            return step with { Description = "event of the mock", Identity = MockEvent };
        if (mechanism == Mechanism.Mock && Array.Exists(MockSetUpStores, store => Passes(heap, step, store)))
            return step with { Description = "set-up of the mock", Identity = MockSetUp };
        return mechanism == Mechanism.Spy ? SpySites.Describe(heap, step) : step;
    }

    /// <summary>Whether the step runs through an object whose type has <paramref name="part"/> in its name.</summary>
    public static bool Passes(Snapshot heap, Step step, string part) =>
        step.Edges.Any(edge => heap.TypeOf(edge.From).Name.Simple.Contains(part, StringComparison.Ordinal));

    /// <summary>A library's member is named only if its user can see it, as with <c>StrongBox.Value</c> or an auto-property.</summary>
    private static Step Inside(Snapshot heap, Step step)
    {
        if (step.Edges is [var only] && heap.FieldsOf(only) is [{ SourceName: [>= 'A' and <= 'Z', ..] }, ..])
            return MemberSteps.Member(heap, only);

        var owner = heap.TypeOf(step.Edges[0].From);
        return step with { Description = $"inside the {TypeLabels.Of(heap, owner) ?? owner.Name.Owner}" };
    }

    /// <summary>Reflection objects lead to their load context, to the statics of a collectible assembly, or only to their own data.</summary>
    private static Step Reflection(Snapshot heap, Step step)
    {
        var start = step.Edges[0].From;
        if (!heap.TypeOf(step.Node).IsA(Verdict.LoadContexts.ContextType))
            return step with { Description = Passes(heap, step, "LoaderAllocator") ? "a static of its collectible assembly" : Inside(heap, step).Description };

        return heap.TypeOf(start).Shape == Shape.Delegate && MemberSteps.MethodOf(heap, start) is { } method
            ? step with { Description = $"the load context of {method.Source.Display}", Method = method, Location = method.Code?.Start }
            : step;
    }

    private static string Item(Snapshot heap, List<Edge> edges)
    {
        var fields = heap.FieldsOf(edges.FindLast(edge => heap.TypeOf(edge.From).Shape != Shape.Delegate));
        var isDictionary = heap.TypeOf(edges[0].From).Name.Simple is var name && (name.Contains("Dictionary", StringComparison.Ordinal) || name is "Hashtable" or "SortedList" or "MemoryCache");
        var isKey = fields.Exists(field => field.Owner.Origin != Origin.User && field.SourceName.TrimStart('_').Equals("key", StringComparison.OrdinalIgnoreCase));
        var inner = string.Join('.', fields.Where(field => field.Owner.Origin == Origin.User).Select(field => field.SourceName));
        return (!isDictionary ? "item" : isKey ? "key of an entry" : "value of an entry") + (inner.Length == 0 ? "" : $", in its {inner}");
    }

    /// <summary>A small map has fields <c>_key1</c> and <c>_value1</c>; a larger one keeps each key just before its value.</summary>
    private static StaticField? AsyncLocalOf(Snapshot heap, Edge value)
    {
        var key = heap.FieldsOf(value) is [{ Name: ['_', 'v', 'a', 'l', 'u', 'e', .. var number] }]
            ? heap.ObjectField(value.From, "_key" + number)
            : heap.Graph.StoredEdgesOf(value.From).FirstOrDefault(edge => edge.Slot == value.Slot - 1).To;
        return key != 0 && heap.TypeOf(key).IsA("System.Threading.AsyncLocal") ? StaticRoots.Holding(heap, key) : null;
    }
}
