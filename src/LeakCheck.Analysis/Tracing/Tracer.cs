using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Cuts a path into the steps that its reader would recognize.</summary>
internal sealed class Tracer
{
    private readonly KnownHeap heap;
    private readonly List<Link> links;
    private readonly List<Step> steps;

    /// <summary>References between the compiler's own objects, which become part of the next step.</summary>
    private readonly List<Edge> passed = [];
    private int next;

    private Tracer(KnownHeap heap, Step root, List<Link> links) =>
        (this.heap, this.links, steps) = (heap, links, [root]);

    private bool HasNext => next < links.Count;

    public static List<Step> Trace(KnownHeap heap, HeapPath path)
    {
        var (root, length) = RootSteps.Describe(heap, path);
        var tracer = new Tracer(heap, root, Links.Shorten(heap, path.Edges[length..]));
        while (tracer.HasNext)
            tracer.Advance();
        return [.. tracer.steps.Select(tracer.Annotate)];
    }

    /// <summary>
    /// The library of a step that goes on into <paramref name="inner"/>, or null if a new step begins.
    /// </summary>
    private static Library? Join(Library outer, Library inner)
    {
        if (outer.Absorbs(inner))
            return outer;

        return outer is IForwards || inner.TakesOver(outer) ? inner : null;
    }

    /// <summary>Adds what lies beside the path, and leads its reader to a line of their own.</summary>
    private Step Annotate(Step step, int index)
    {
        step = heap.Libraries<IRefinesSteps>().Aggregate(step, (refined, library) => library.Refine(heap, refined));
        if (step.Role != Role.Plumbing)
            return step;

        var leadsToCode = steps.ElementAtOrDefault(index + 1)?.Role is Role.Handler or Role.Suspended;
        return leadsToCode ? step with { HidesType = true } : WaitingWork.Name(heap, step);
    }

    private void Advance()
    {
        var (edge, skipped, skipsUserCode) = links[next];
        if (skipsUserCode)
        {
            var gap = FormattableString.Invariant($"… {skipped:N0} more references");
            steps.Add(new Step(Role.Gap, gap, edge.From) { Identity = "", HidesType = true });
        }

        if (IsDelegateLink(edge))
        {
            // Which of a multicast delegate's handlers it is belongs to the event or field that holds them all.
            Extend();
            if (heap.TypeOf(edge.To).IsArray && HasNext)
                Extend();
        }
        else if (NextLibrary() is { } library)
        {
            Collapse(library);
        }
        else
        {
            next++;
            Describe(edge);
        }
    }

    private void Describe(Edge edge)
    {
        var type = heap.TypeOf(edge.From);
        var special = heap.Libraries<IDescribesReferences>().Select(library => library.StepFor(heap, edge));
        if (special.FirstOrDefault(step => step is not null) is { } own)
            Add(own);
        else if (type.Shape == Shape.Delegate)
            Add([.. CodeSteps.Handler(heap, edge)]);
        else if (FSharpCode.IsClosure(type))
            Add(FSharpSteps.Through(heap, edge, steps[^1]));
        else if (type.IsCompilerMade || type.Shape == Shape.AsyncBox)
            DescribeVariable(edge, isInClosure: type.Shape == Shape.Closure);
        else
            Add(Members.StepFor(heap, edge));
    }

    private void DescribeVariable(Edge edge, bool isInClosure)
    {
        if (!isInClosure && StateMachine.In(heap, edge.From) is { } machine && machine.Node == edge.From)
            steps.Add(CodeSteps.Suspended(heap, machine));

        var leadsToMachine = heap.FieldsOf(edge) is [{ Name: StateMachine.BoxField, Struct: null }];
        if (HasNext && (leadsToMachine || heap.TypeOf(edge.To).Shape == Shape.Closure))
            passed.Add(edge);
        else if (isInClosure && steps[^1].Role != Role.Suspended)
            Add(CodeSteps.Captured(heap, edge));
        else
            Add(CodeSteps.Local(heap, edge));
    }

    private void Collapse(Library library)
    {
        var edges = new List<Edge> { links[next++].Edge };
        while (Continuing(library, edges[^1]) is { } longer)
        {
            library = longer;
            edges.Add(links[next++].Edge);
        }

        Add(library.Describe(new Passage(heap, library, edges)));
    }

    /// <summary>
    /// The library of a step that takes in the next reference too, or null if the step ends before it.
    /// </summary>
    private Library? Continuing(Library library, Edge previous)
    {
        if (!HasNext || links[next].SkipsUserCode)
            return null;

        var edge = links[next].Edge;
        var source = heap.TypeOf(edge.From);
        if (library.EndsAt(heap, source))
            return null;
        if (IsDelegateLink(edge) || (source.IsArray && IsDelegateLink(previous)))
            return library;

        return NextLibrary() is { } inner ? Join(library, inner) : null;
    }

    /// <summary>The library that the next reference is part of, or null if it deserves a step of its own.</summary>
    private Library? NextLibrary()
    {
        var edge = links[next].Edge;
        var claimants = heap.Libraries<IClaimsReferences>().Where(library => library.Claims(heap, edge));
        if (claimants.FirstOrDefault() is Library claimant)
            return claimant;
        if (edge.Slot < 0)
            return null;

        var source = heap.TypeOf(edge.From);
        return source.Shape switch
        {
            Shape.Delegate => LibraryOfDelegate(edge),
            Shape.Array => heap.LibraryOf(source),
            Shape.Collection when source.Origin == Party.User => heap.LibraryOf(source),
            _ => LibraryOfField(edge, source),
        };
    }

    /// <summary>A library's own delegates are plumbing too, unless one is bound to the subject.</summary>
    private Library? LibraryOfDelegate(Edge binding)
    {
        var target = heap.TypeOf(binding.To);
        if (target.Origin == Party.User || next == links.Count - 1)
            return null;

        return Delegates.MethodOf(heap, binding.From)?.Owner.Origin == Party.User ? null : heap.LibraryOf(target);
    }

    /// <summary>
    /// A field that the user's class inherits from a library is the library's, and the other way round.
    /// </summary>
    private Library? LibraryOfField(Edge edge, HeapType source)
    {
        var fields = heap.FieldsOf(edge);
        var otherwise = source.Shape == Shape.AsyncBox ? heap.TypeOf(edge.To) : source;
        var owner = fields.Find(field => field.Name != StateMachine.BoxField)?.Owner ?? otherwise;
        if (owner.Origin == Party.User)
            return null;

        var library = heap.LibraryOf(source.Origin == Party.User ? owner : source);
        return library.IsNeutral && fields is [{ Event: not null }] ? null : library;
    }

    /// <summary>From a multicast delegate to its list, or from a callback to another that it merely wraps.</summary>
    private bool IsDelegateLink(Edge edge) => FSharpCode.IsLink(heap, edge) || WrapsDelegates(edge);

    private bool WrapsDelegates(Edge edge) => heap.TypeOf(edge.From).Shape == Shape.Delegate && edge.Slot > 0
        && (heap.TypeOf(edge.To).Shape == Shape.Delegate || Delegates.IsInvocationList(heap, edge));

    private void Extend()
    {
        var edge = links[next++].Edge;
        steps[^1] = steps[^1] with { Node = edge.To, Edges = [.. steps[^1].Edges, edge] };
    }

    private void Add(params Step[] more)
    {
        foreach (var step in more)
        {
            steps.Add(passed.Count == 0 ? step : step with { Edges = [.. passed, .. step.Edges] });
            passed.Clear();
        }
    }
}
