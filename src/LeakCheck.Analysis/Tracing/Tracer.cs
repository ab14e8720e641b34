using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Cuts a path into the steps that its reader would recognize.</summary>
internal sealed class Tracer
{
    private readonly Snapshot heap;
    private readonly List<Link> links;
    private readonly List<Step> steps;

    /// <summary>References between the compiler's own objects, which become part of the next step.</summary>
    private readonly List<Edge> passed = [];
    private int next;

    private Tracer(Snapshot heap, HeapPath path)
    {
        this.heap = heap;
        var (root, length) = RootSteps.Describe(heap, path);
        links = Links.Shorten(heap, path.Edges[length..]);
        steps = [root];
    }

    public static List<Step> Trace(Snapshot heap, HeapPath path)
    {
        var tracer = new Tracer(heap, path);
        while (tracer.next < tracer.links.Count)
            tracer.Advance();
        return [.. tracer.steps.Select((step, index) => Annotate(heap, step, tracer.steps.ElementAtOrDefault(index + 1)))];
    }

    /// <summary>Adds what lies beside the path, and leads its reader to a line of their own.</summary>
    private static Step Annotate(Snapshot heap, Step step, Step? following) => step.Role switch
    {
        Role.Event => SpySites.Locate(heap, step),
        Role.WeakValue => WeakTables.Name(heap, step),
        Role.Plumbing when following?.Role is Role.Handler or Role.Suspended => step with { HidesType = true },
        Role.Plumbing => WaitingWork.Name(heap, step),
        _ => step,
    };

    private void Advance()
    {
        var (edge, skipped, skipsUserCode) = links[next];
        if (skipsUserCode)
            steps.Add(new Step(Role.Gap, FormattableString.Invariant($"… {skipped:N0} more references"), edge.From) { Identity = "", HidesType = true });

        if (IsDelegateLink(edge))
        {
            // Which of a multicast delegate's handlers it is belongs to the event or field that holds them all.
            Extend(edge);
            if (heap.TypeOf(edge.To).IsArray && next < links.Count)
                Extend(links[next].Edge);
        }
        else if (PlumbingOf(next) is { } mechanism)
        {
            Collapse(mechanism);
        }
        else
        {
            Describe(edge, isLast: ++next == links.Count);
        }
    }

    private void Describe(Edge edge, bool isLast)
    {
        var shape = heap.TypeOf(edge.From).Shape;
        if (edge.Slot == Edge.Dependent)
        {
            Add(new Step(Role.WeakValue, "its value in a weak table", edge.To) { Identity = $"weak value {heap.TypeOf(edge.From).Name.OwnerDefinition}", Edges = [edge] });
        }
        else if (shape == Shape.Delegate)
        {
            foreach (var step in MemberSteps.Handler(heap, edge))
                Add(step);
        }
        else if (shape is Shape.Closure or Shape.AsyncBox or Shape.AsyncMethod or Shape.Iterator)
        {
            if (shape != Shape.Closure && StateMachine.In(heap, edge.From) is { } machine && machine.Node == edge.From)
                steps.Add(MemberSteps.Suspended(machine));

            if (!isLast && (heap.TypeOf(edge.To).Shape == Shape.Closure || heap.FieldsOf(edge) is [{ Name: StateMachine.BoxField, Struct: null }]))
                passed.Add(edge);
            else
                Add(shape == Shape.Closure && steps[^1].Role != Role.Suspended ? MemberSteps.Captured(heap, edge) : MemberSteps.Local(heap, edge));
        }
        else
        {
            Add(MemberSteps.Member(heap, edge));
        }
    }

    private void Collapse(Mechanism mechanism)
    {
        var edges = new List<Edge> { links[next++].Edge };
        while (next < links.Count && !links[next].SkipsUserCode)
        {
            var longer = IsDelegateLink(links[next].Edge) || (heap.TypeOf(links[next].Edge.From).IsArray && IsDelegateLink(edges[^1])) ? mechanism
                : PlumbingOf(next) is { } following ? mechanism.Then(following) : null;
            if (longer is null || (mechanism == Mechanism.Container && IsService(heap.TypeOf(links[next].Edge.From))))
                break;

            mechanism = longer;
            edges.Add(links[next++].Edge);
        }

        Add(PlumbingSteps.Describe(heap, mechanism, edges));
    }

    /// <summary>Tells a library's object that is registered in a container, such as a cache, from the container's own parts.</summary>
    private static bool IsService(HeapType type) => Mechanism.Of(type).IsNeutral && (type.Shape == Shape.Plain
        ? type.Name.Namespace is not ("System.Runtime.CompilerServices" or "System.Reflection.Emit")
        : type.Shape == Shape.Collection && type.Arguments.Any(argument => argument?.Origin == Origin.User));

    /// <summary>The mechanism that a reference is part of, or null if it deserves a step of its own.</summary>
    private Mechanism? PlumbingOf(int index)
    {
        var edge = links[index].Edge;
        var (from, to) = (heap.TypeOf(edge.From), heap.TypeOf(edge.To));
        if (edge.Slot == Edge.Dependent)
            return Mechanism.Of(to) == Mechanism.Mock ? Mechanism.Mock : null;
        if (edge.Slot < 0)
            return Mechanism.LoadContext;
        if (to.Name.Definition == "System.Threading.ExecutionContext" && from.Origin != Origin.User)
            return Mechanism.AsyncLocal;

        // A library's own delegates are plumbing too, unless one is bound to the subject.
        if (from.Shape == Shape.Delegate)
        {
            return heap.FieldsOf(edge) is not [{ Name: "_target" }] ? Mechanism.LoadContext
                : to.Origin != Origin.User && index < links.Count - 1 && MemberSteps.MethodOf(heap, edge.From)?.Owner.Origin != Origin.User ? Mechanism.Of(to) : null;
        }

        if (from.Name.Simple == "LinkedSlotVolatile")
            return Mechanism.ThreadLocal;
        if (from.Shape is Shape.Array || (from.Shape == Shape.Collection && from.Origin == Origin.User))
            return Mechanism.Collection;

        // A field that the user's class inherits from a library's is the library's, and a proxy's base class is the user's.
        var fields = heap.FieldsOf(edge);
        var owner = fields.Find(field => field.Name != StateMachine.BoxField)?.Owner ?? (from.Shape == Shape.AsyncBox ? to : from);
        if (owner.Origin == Origin.User)
            return null;

        var mechanism = Mechanism.Of(from.Origin == Origin.User ? owner : from);
        return mechanism.IsNeutral && fields is [var only] && MemberSteps.EventOf(only) is not null ? null : mechanism;
    }

    /// <summary>From a multicast delegate to its list, or from a delegate to another that it merely wraps.</summary>
    private bool IsDelegateLink(Edge edge) => heap.TypeOf(edge.From).Shape == Shape.Delegate && edge.Slot > 0
        && (heap.TypeOf(edge.To).Shape == Shape.Delegate || heap.FieldsOf(edge) is [{ Name: "_invocationList" }]);

    private void Extend(Edge edge)
    {
        steps[^1] = steps[^1] with { Node = edge.To, Edges = [.. steps[^1].Edges, edge] };
        next++;
    }

    private void Add(Step step)
    {
        steps.Add(passed.Count == 0 ? step : step with { Edges = [.. passed, .. step.Edges] });
        passed.Clear();
    }
}
