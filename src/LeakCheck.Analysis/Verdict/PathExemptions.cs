using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// The exemptions that show only on a whole path. They cost a passing check nothing: when one applies, its reference is
/// left out and the search is made again.
/// </summary>
internal sealed class PathExemptions(Inquiry inquiry)
{
    private readonly KnownHeap heap = inquiry.Heap;

    /// <summary>
    /// Leaves out a reference of the path that does not count and says why, or returns null if all do.
    /// </summary>
    public Exemption? Apply(HeapPath path)
    {
        if (inquiry.IsStrict)
            return null;

        return NeighbouringTimer(path) ?? CaseSource(path) ?? ListedArgument(path)
            ?? ThreadsPartOfCollection(path) ?? UnusedCapture(path);
    }

    /// <summary>An object that owns a timer does not retain what other timers do.</summary>
    private Exemption? NeighbouringTimer(HeapPath path)
    {
        var link = inquiry.Sources is null ? -1 : path.Edges.FindIndex(edge => heap.QueueOf(edge) is not null);
        if (link < 0)
            return null;

        inquiry.Exempt.AddField(path.Edges[link]);
        return Exemption.NeighbouringTimer;
    }

    /// <summary>A static of the test's that an attribute names as the source of its cases.</summary>
    private Exemption? CaseSource(HeapPath path)
    {
        if (path.Root.Kind != RootKind.Statics)
            return null;

        var code = inquiry.Scope.Code;
        var tests = code.Callers.Select(caller => caller.Owner.Code!.Owner).Where(code.Classes.Contains);
        var sources = tests.Distinct().SelectMany(TestFrameworks.CaseSourcesOf).ToList();
        if (sources.Count == 0 || StaticRoots.Find(heap, path).Field is not { } field)
            return null;
        if (!code.Contains(field.Owner) || !sources.Exists(source => source.Names(field.SourceName)))
            return null;

        inquiry.Exempt.Add(path.Edges[0]);
        inquiry.Scaffolding.Add(path.Edges[0], RootSource.Argument, Within.Cases);
        return Exemption.TestArgument;
    }

    /// <summary>
    /// A runner may also keep an argument in collections of its own, to send it events or to dispose it. Whatever else
    /// they contain still counts.
    /// </summary>
    private Exemption? ListedArgument(HeapPath path)
    {
        var isArgument = inquiry.Scaffolding.Held.Exists(root =>
            root is { Source: RootSource.Argument, Kind: RootKind.Own } && root.Node == path.End);
        if (!isArgument || path.Edges.Count < 2)
            return null;

        var index = Math.Max(0, path.Edges.FindLastIndex(edge => !IsCollectionPart(heap.TypeOf(edge.From))));
        var isStatic = index == 0 && path.Root.Kind == RootKind.Statics;
        var owner = isStatic ? StaticRoots.Find(heap, path).Field?.Owner : heap.TypeOf(path.Edges[index].From);
        if (owner?.Origin != Party.TestRunner || heap.TypeOf(path.Edges[index].To).Shape != Shape.Collection)
            return null;

        inquiry.Exempt.Add(path.Edges[index]);
        inquiry.Scaffolding.Add(path.Edges[index], RootSource.Argument, Within.Runner);
        return Exemption.TestArgument;
    }

    private static bool IsCollectionPart(HeapType type) =>
        type.IsArray || type is { Origin: Party.Library, Shape: Shape.Collection };

    /// <summary>
    /// A <c>ConcurrentBag</c> keeps its items in a part for each thread, which that thread refers to too.
    /// </summary>
    private Exemption? ThreadsPartOfCollection(HeapPath path)
    {
        var index = inquiry.Handed.Given.Count == 0 ? -1 : path.Edges.FindIndex(LeadsFromThreadToPart);
        if (index < 0)
            return null;

        inquiry.Exempt.Add(path.Edges[index]);
        return Exemption.HandedCollection;
    }

    private bool LeadsFromThreadToPart(Edge edge) => inquiry.Handed.Contains(edge.To)
        && heap.TypeOf(edge.To) is { Origin: Party.Library, Code.Enclosing: not null }
        && heap.TypeOf(edge.From).Name.Definition.StartsWith("System.Threading.ThreadLocal.", StringComparison.Ordinal);

    /// <summary>
    /// The lambdas of a method share one closure, so one that counts events keeps the variable that another asserts on.
    /// In the running test that is no fault of the program's. What the lambda does use still counts.
    /// </summary>
    private Exemption? UnusedCapture(HeapPath path)
    {
        var (binding, lambda) = LambdaBeforeEnd(path);
        if (lambda is not { Code: { } body } || !inquiry.Scope.Code.IsRunning(lambda))
            return null;

        var used = CapturesOf(binding.To).Where(edge => MethodBodies.Uses(body, heap.FieldsOf(edge)[0].Name)).ToList();
        if (used.Exists(edge => inquiry.Subjects.Contains(edge.To) || inquiry.Handed.Given.Contains(edge.To)))
            return null;

        inquiry.Exempt.Add(binding);
        if (inquiry.Sources is { } sources)
        {
            inquiry.Sources = [.. sources, .. used.Select(edge => path.Root with { Node = edge.To })];
            return Exemption.UnusedCapture;
        }

        used.ForEach(inquiry.Scaffolding.AddHolder);
        inquiry.Scaffolding.Add(binding, RootSource.Plain, Within.Test);
        return Exemption.UnusedCapture;
    }

    /// <summary>The delegate whose closure has the path's subject, or its handed collection, in a variable.</summary>
    private (Edge Binding, HeapMethod? Lambda) LambdaBeforeEnd(HeapPath path)
    {
        var last = path.Edges.FindLastIndex(edge => !inquiry.Handed.Contains(edge.From));
        var index = last;
        while (index >= 0 && IsSharedClosure(heap.TypeOf(path.Edges[index].From)))
            index--;

        if (!inquiry.ExemptsTest || index < 0 || index == last || !Delegates.IsTarget(heap, path.Edges[index]))
            return default;
        return (path.Edges[index], Delegates.MethodOf(heap, path.Edges[index].From));
    }

    /// <summary>A closure of F#'s has one lambda, and only the variables which that uses.</summary>
    private static bool IsSharedClosure(HeapType type) =>
        type.Shape == Shape.Closure && !FSharpCode.IsClosure(type) && !FSharpCode.IsWrapper(type);

    /// <summary>The variables of a closure and of those around it.</summary>
    private IEnumerable<Edge> CapturesOf(Node closure)
    {
        var closures = new List<Node> { closure };
        for (var i = 0; i < closures.Count; i++)
        {
            foreach (var edge in heap.Graph.StoredEdgesOf(closures[i]).Where(edge => heap.FieldsOf(edge).Count > 0))
            {
                if (heap.TypeOf(edge.To).Shape != Shape.Closure)
                    yield return edge;
                else if (!closures.Contains(edge.To))
                    closures.Add(edge.To);
            }
        }
    }
}
