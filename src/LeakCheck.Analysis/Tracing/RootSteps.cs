using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Words the first step of a trace.</summary>
internal static class RootSteps
{
    public const string Thread = "thread";
    public const string CollectibleStatics = "collectible statics";

    /// <summary>Returns the step, and how many of the path's references it accounts for.</summary>
    public static (Step Step, int Length) Describe(Snapshot heap, HeapPath path)
    {
        var (field, length) = StaticRoots.Find(heap, path);
        if (length == 0)
            return (DescribeRoot(heap, path.Root), 0);

        var edge = path.Edges[length - 1];
        var kind = field?.IsPerThread ?? path.Root.Kind == RootKind.ThreadStatics ? "thread static" : "static";
        if (field is null)
            return (new Step(Role.Root, $"a {kind} field", edge.To) { Identity = kind, Edges = [edge] }, length);

        if (field.IsPerThread && field.Owner.Name.Definition is "System.Threading.Thread" or "System.Threading.ThreadLocal" or "System.Threading.Tasks.Task")
            return (new Step(Role.Root, "a thread", edge.To) { Identity = Thread, Edges = [edge], HidesType = true }, length);

        var eventName = field.Owner.Code?.EventStoredIn(field.Name);
        var member = eventName ?? MemberPattern.SourceName(field.Name);
        var reference = $"{field.Owner.Name.Owner}.{member}";
        var step = new Step(eventName is null ? Role.Member : Role.Event, $"{kind} {(eventName is null ? "" : "event ")}{reference}", edge.To)
        {
            Identity = $"{field.Owner.Name.OwnerDefinition}.{member}",
            Edges = [edge],
            Reference = reference,
            Static = field,
            HidesType = eventName is not null,
        };
        return (step, length);
    }

    private static Step DescribeRoot(Snapshot heap, Root root)
    {
        var type = heap.TypeOf(root.Node).Name.Definition;
        var method = root.Kind is RootKind.Stack or RootKind.Own ? RunningMethod(heap, root) : null;
        var (description, identity) = root.Kind switch
        {
            RootKind.Test or RootKind.Own or RootKind.Runner => (Held(heap, root), "test"),
            _ when root.Label is not null => (root.Label, root.Kind == RootKind.Source ? "source" : root.Label),
            RootKind.Stack => (
                $"{(root.IsBeneathTest ? "the code that resumed the test" : "another thread")}{(method is null ? "" : $", in {WaitingWork.Callee(method)}")}",
                $"stack {method?.Source.Identity}"),
            RootKind.FinalizerQueue => ("the finalizer queue", "finalizer"),
            RootKind.Handle when type == "System.Threading.Thread" => ("a thread", Thread),
            RootKind.Handle when type == "System.Reflection.LoaderAllocator" => ("a collectible assembly that has not been unloaded", CollectibleStatics),
            RootKind.Handle => ("a GCHandle", "handle"),
            RootKind.PinnedHandle => ("a pinned GCHandle", "handle"),
            _ => ("the runtime", "runtime"),
        };
        return new Step(Role.Root, description, root.Node)
        {
            Identity = identity,
            Method = method,
            Location = root.Kind == RootKind.Stack ? method?.Code?.Start : null,
            HidesType = identity is Thread or CollectibleStatics,
        };
    }

    private static string Held(Snapshot heap, Root root)
    {
        var name = root.Via is { Slot: > 0 } via ? heap.FieldsOf(via).Find(field => field.Name != StateMachine.BoxField) : null;
        return (root.Label, name) switch
        {
            (Verdict.Survey.FixtureLabel, { Owner.Origin: Origin.User }) => $"the fixture's {MemberSteps.KindOf(name)} {name.SourceName}",
            ({ } label, _) => label,
            (_, { Owner: { Origin: Origin.User, Shape: Shape.Closure or Shape.AsyncMethod or Shape.Iterator } }) when MemberSteps.VariableName(name) is { } variable => $"the test's variable `{variable}`",
            _ => root.Kind == RootKind.Runner ? "the test runner" : "a variable of the test",
        };
    }

    /// <summary>The frame's method if the user wrote it, otherwise the newest one on that thread that they did.</summary>
    private static HeapMethod? RunningMethod(Snapshot heap, Root root)
    {
        var own = heap.Runtime.MethodAt(root.Code);
        return own?.Owner.Origin == Origin.User || root.Thread is null || root.IsBeneathTest
            ? own
            : heap.Runtime.FramesOf(root.Thread).FirstOrDefault(frame => frame.Owner.Origin == Origin.User) ?? own;
    }
}
