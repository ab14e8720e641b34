using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>The references by which a callback or work holds an object of the user's, and what they amount to.</summary>
internal sealed class Tether
{
    private const int MostEdges = 64;
    private const int MostAwaits = 16;
    private const string This = "<>4__this";

    private readonly KnownHeap heap;
    private readonly Custody custody;
    private readonly List<Edge> edges = [];
    private readonly List<Tie> ties;

    /// <summary>Null when the references begin at a timer or a registration, or too far off to matter.</summary>
    private readonly Root? root;

    /// <summary>The first tie past the last object of the user's, or -1 if the root itself is the tie.</summary>
    private readonly int start;

    public Tether(KnownHeap heap, Custody custody, Arrival arrival)
    {
        (this.heap, this.custody, Arrival) = (heap, custody, arrival);
        root = arrival.Root ?? Climb(arrival.Edge, arrival.Parent);
        ties = edges.ConvertAll(TieOf);
        var owner = edges.FindLastIndex(edge => custody.IsUsers(Casting.Of(heap, edge.From)));
        Thread = owner < 0 && root?.Kind == RootKind.Stack ? root.Thread : null;
        start = Thread is null ? ties.FindIndex(Math.Max(owner, 0), tie => tie != Tie.None) : -1;
    }

    public Arrival Arrival { get; }

    public HeapThread? Thread { get; }

    /// <summary>Whether a thread, a timer or a pending task holds the object.</summary>
    public bool IsWork => Thread is not null || ties.Skip(start).Any(tie => tie is Tie.Work or Tie.Link);

    /// <summary>
    /// Whether something signed the object up. Otherwise a delegate merely is how its owner refers to it.
    /// </summary>
    public bool IsRegistration => start < 0 || ties.Skip(start).Any(tie => tie is not (Tie.None or Tie.Handler))
        || new HandlerStore(heap, custody, root, edges).IsRegistration(start);

    /// <summary>Whether a library keeps the object for a while, and then lets go by itself.</summary>
    public bool IsPooled => edges.Exists(edge => Casting.Of(heap, edge.From).IsPool);

    /// <summary>The object whose method the work or the lambda is, or none. An argument is not that one's.</summary>
    public Node Self()
    {
        if (Thread is { } thread)
            return SelfOf(thread);

        var last = edges.FindLastIndex(edge => !IsCode(edge.From) && heap.TypeOf(edge.From).Shape != Shape.Array
            && heap.TypeOf(edge.From).Shape != Shape.Collection);
        var variables = edges.Skip(last + 1).Where(edge => IsCode(edge.From)).ToList();
        return variables.Select(edge => ThisOf(edge.From)).FirstOrDefault(self => self.Exists);
    }

    /// <summary>Whether the references pass through one of some objects.</summary>
    public bool Passes(IReadOnlySet<Node> nodes) => edges.Exists(edge => nodes.Contains(edge.From));

    /// <summary>Whether the object was handed to an <c>async</c> method by its caller.</summary>
    public bool IsArgument() => edges is [.., var last] && heap.VariableAt(last) is { Name: [not '<', ..] } variable
        && variable.Owner.Shape != Shape.Closure;

    /// <summary>Whether an owner has the thread in a field, or a task that waits for this work.</summary>
    public bool IsOwnedWork()
    {
        if (Thread is { } thread)
            return custody.IsOwnedWork(custody.Threads.ObjectOf(thread)) || thread.Slots.Exists(IsOwnedTask);

        var task = edges.Select(edge => edge.From).LastOrDefault(node => heap.TypeOf(node).Shape == Shape.AsyncBox);
        for (var i = 0; i < MostAwaits && task.Exists && !custody.IsOwnedWork(task); i++)
            task = heap.ObjectField(task, RuntimeNames.TaskContinuations);
        return custody.IsOwnedWork(task);

        bool IsOwnedTask(Root slot) => custody.IsOwnedWork(slot.Node)
            && heap.ObjectField(slot.Node, RuntimeNames.TaskAction).Exists;
    }

    /// <summary>
    /// The test that started the work, as its execution context says, or none. Whatever lies in a collection or an
    /// event of that work's may have been put there by another.
    /// </summary>
    public Node Maker()
    {
        for (var i = edges.Count - 1; i >= 0; i--)
        {
            if (IsShared(edges[i]) || ties[i] == Tie.Link)
                return Node.None;
            if (WorkContexts.TestOf(heap, edges[i].From) is { Exists: true } test)
                return test;
        }

        return Thread is { } thread ? WorkContexts.TestOf(heap, custody.Threads.ObjectOf(thread)) : Node.None;
    }

    private Root? Climb(Edge edge, Entry parent)
    {
        var search = custody.Search;
        edges.Add(edge);
        while (edges.Count < MostEdges && TieOf(edges[0]) != Tie.Link)
        {
            if (search.ParentOf(parent) is not { } above)
                return search.RootOf(parent);

            edges.Insert(0, heap.Graph.EdgesBetween(search.NodeOf(above), search.NodeOf(parent)).First());
            parent = above;
        }

        return null;
    }

    private Tie TieOf(Edge edge) => Casting.Of(heap, edge.From).TieTo(heap, edge, Casting.Of(heap, edge.To));

    private bool IsCode(Node node) => heap.TypeOf(node) is { IsCompilerMade: true } or { Shape: Shape.AsyncBox };

    private bool IsShared(Edge edge) => heap.TypeOf(edge.From) switch
    {
        { Shape: Shape.Array or Shape.Collection } => true,
        { Shape: Shape.Plain, Name.Definition: not "System.Timers.Timer" } type =>
            type.Origin != Party.Library || heap.FieldsOf(edge) is [{ Event: not null }],
        _ => false,
    };

    private Node ThisOf(Node code) =>
        heap.Graph.StoredEdgesOf(code).FirstOrDefault(edge => heap.VariableAt(edge)?.Name == This).To;

    /// <summary>The <c>this</c> of the oldest frame of the user's.</summary>
    private Node SelfOf(HeapThread thread)
    {
        var slots = thread.Slots.Select(slot => (slot.Node, heap.Runtime.MethodAt(slot.Code)?.Owner.Code?.Owner));
        var own = slots.Where(slot => slot.Owner?.Module.IsUsers == true).ToList();
        var outermost = own.Where(slot => slot.Owner == own[^1].Owner);
        return outermost.Select(slot => IsCode(slot.Node) ? ThisOf(slot.Node) : slot.Node).LastOrDefault(node =>
            node.Exists && heap.TypeOf(node).Lineage().Any(level => level.Code == own[^1].Owner));
    }
}
