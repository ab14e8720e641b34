using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Words the first step of a trace.</summary>
internal static class RootSteps
{
    private const string ThreadType = "System.Threading.Thread";
    private const string KeptApplicationType = "LeakCheck.Ui.KeptApplication";
    private const string KeptApplication = "the test's Avalonia application";
    private const string LoadedAssembly = "a collectible assembly that has not been unloaded";

    /// <summary>It is part of signatures.</summary>
    private const string ImmortalKey = "weak-table value of an immortal key";

    /// <summary>Returns the step, and how many of the path's references it accounts for.</summary>
    public static (Step Step, int Length) Describe(HeapSnapshot heap, HeapPath path)
    {
        if (heap.TypeOf(path.Root.Node).Name.Definition == KeptApplicationType && path.Edges is [var kept, ..])
            return (new Step(Role.Root, KeptApplication, kept.To) { Identity = "application", Edges = [kept] }, 1);

        var (field, length) = StaticRoots.Find(heap, path);
        if (length == 0)
            return (DescribeRoot(heap, path.Root), 0);

        return (DescribeStatic(path.Root, field, path.Edges[length - 1]), length);
    }

    /// <summary>The name of the test's variable that a root stands for, if it has one.</summary>
    public static string? VariableOf(HeapSnapshot heap, Root root)
    {
        if (root.Source != RootSource.Plain)
            return null;

        var field = root.Via is { } via ? heap.VariableAt(via) : null;
        return root.Variable ?? (field?.Owner.Origin == Party.User ? CodeSteps.VariableName(field) : null);
    }

    private static Step DescribeStatic(Root root, StaticField? field, Edge edge)
    {
        var isPerThread = field?.IsPerThread ?? root.Kind == RootKind.ThreadStatics;
        var kind = isPerThread ? "thread static" : "static";
        if (field is null)
            return new Step(Role.Root, $"a {kind} field", edge.To) { Identity = kind, Edges = [edge] };
        if (isPerThread && StandsForThread(field.Owner))
            return Thread(edge.To) with { Edges = [edge] };

        var eventName = field.Owner.Code?.EventStoredIn(field.Name);
        var member = eventName ?? field.SourceName;
        var reference = $"{field.Owner.Name.Owner}.{member}";
        var step = new Step(Role.Member, $"{kind} {reference}", edge.To)
        {
            Identity = $"{field.Owner.Name.OwnerDefinition}.{member}",
            Edges = [edge],
            Reference = reference,
            Static = field,
        };
        return eventName is null ? step : step.AsEvent($"{kind} event {reference}", step.Identity, reference);
    }

    /// <summary>Whether a type's thread statics are only how the runtime ties objects to a thread.</summary>
    private static bool StandsForThread(HeapType owner) =>
        owner.Name.Definition is ThreadType or "System.Threading.ThreadLocal" or "System.Threading.Tasks.Task";

    private static Step DescribeRoot(HeapSnapshot heap, Root root) => root switch
    {
        { Kind: RootKind.Own } => Plain(root, Held(heap, root), "test") with { Method = RunningMethod(heap, root) },
        { Kind: RootKind.Test or RootKind.Runner } => Plain(root, Held(heap, root), "test"),
        { Kind: RootKind.Source } => Plain(root, root.Name ?? "the object", "source"),
        { Source: RootSource.SharedQueue, Name: { } name } => Plain(root, name, name),
        { Source: RootSource.ImmortalKey } => Plain(root, ImmortalKey, ImmortalKey),
        { Kind: RootKind.Stack } => Stack(heap, root),
        { Kind: RootKind.FinalizerQueue } => Plain(root, "the finalizer queue", "finalizer"),
        { Kind: RootKind.Handle or RootKind.PinnedHandle } => Handle(root, heap.TypeOf(root.Node)),
        _ => Plain(root, "the runtime", "runtime"),
    };

    private static Step Plain(Root root, string description, string identity) =>
        new(Role.Root, description, root.Node) { Identity = identity };

    private static Step Thread(Node node) =>
        new(Role.Root, "a thread", node) { Identity = "thread", Traits = StepTraits.Thread, HidesType = true };

    private static Step Stack(HeapSnapshot heap, Root root)
    {
        var method = RunningMethod(heap, root);
        var thread = root.IsBeneathTest ? "the code that resumed the test" : "another thread";
        var description = method is null ? thread : $"{thread}, in {method.Phrase}";
        var step = Plain(root, description, $"stack {method?.Source.Identity}");
        return step with { Method = method, Location = method?.Code?.Start };
    }

    private static Step Handle(Root root, HeapType type) => (root.Kind, type.Name.Definition) switch
    {
        (RootKind.PinnedHandle, _) => Plain(root, "a pinned GCHandle", "handle") with { Traits = StepTraits.Handle },
        (_, ThreadType) => Thread(root.Node),
        (_, RuntimeNames.LoaderType) => Plain(root, LoadedAssembly, "collectible statics") with { HidesType = true },
        _ => Plain(root, "a GCHandle", "handle") with { Traits = StepTraits.Handle },
    };

    private static string Held(HeapSnapshot heap, Root root)
    {
        var field = root.Via is { } via ? heap.FieldsOf(via).Find(field => field.Name != StateMachine.BoxField) : null;
        return root.Source switch
        {
            RootSource.Fixture when field?.Owner.Origin == Party.User =>
                $"the fixture's {Members.KindOf(field)} {field.SourceName}",
            RootSource.Fixture => "the test's fixture",
            RootSource.Argument => "an argument of the test",
            _ when VariableOf(heap, root) is { } variable => $"the test's variable `{variable}`",
            _ => root.Kind == RootKind.Runner ? "the test runner" : "a variable of the test",
        };
    }

    /// <summary>
    /// The frame's method if the user wrote it, otherwise the newest one on that thread that they did.
    /// </summary>
    private static HeapMethod? RunningMethod(HeapSnapshot heap, Root root)
    {
        var own = heap.Runtime.MethodAt(root.Code);
        if (own?.Owner.Origin == Party.User || root.Thread is null || root.IsBeneathTest)
            return own;

        return heap.Runtime.FramesOf(root.Thread).FirstOrDefault(frame => frame.Owner.Origin == Party.User) ?? own;
    }
}
