using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// Looks through the objects that a test holds without meaning to, such as the delegates that unoptimized code leaves
/// in its frame, and lists what the test really holds. Nothing is marked, so whatever else reaches the same objects
/// still holds all that they refer to.
/// </summary>
internal sealed class Scaffolding(
    HeapSnapshot heap, TestScope scope, IReadOnlySet<Node> subjects, HandedCollections handed)
{
    private readonly ObjectExemptions exemptions = new(heap, scope, handed, new Makers(heap, scope.Code, subjects));
    private readonly Variables variables = new(heap);
    private readonly HashSet<(Node Node, Within Within, bool IsKeptByTest, bool IsUnnamed)> expanded = [];
    private readonly HashSet<(Node Node, RootKind Kind)> listed = [];
    private readonly Queue<Holding> queue = [];

    /// <summary>What the test holds, in the order found. What does not count is <see cref="RootKind.Own"/>.</summary>
    public List<Root> Held { get; } = [];

    /// <summary>Whether <see cref="AddFrames"/> has been called.</summary>
    public bool HasFrames { get; private set; }

    /// <param name="isHeldAnyway">
    /// Whether a global root leads to an object, which spares a walk through the runner's.
    /// </param>
    public void AddFrames(Func<Node, bool> isHeldAnyway)
    {
        HasFrames = true;
        foreach (var node in scope.Owned)
            queue.Enqueue(new Holding(new Root(RootKind.Test, node), Within.Test));

        // A pointer to one static leads to the array of them all, and does not make them the test's.
        foreach (var slot in scope.Slots.Where(slot => !(slot.Place.IsInterior && isHeldAnyway(slot.Node))))
            queue.Enqueue(HoldingOf(slot with { Kind = RootKind.Test }));
        Drain(isHeldAnyway);
    }

    /// <summary>Takes over a reference that is the test's own although a global root leads to its source.</summary>
    public void Add(Edge edge, RootSource source, Within within)
    {
        queue.Enqueue(new Holding(new Root(RootKind.Test, edge.To) { Via = edge, Source = source }, within));
        Drain(_ => false);
    }

    /// <summary>Lists the target of a reference as a holder, whatever it is.</summary>
    public void AddHolder(Edge edge) => Note(new Root(RootKind.Test, edge.To) { Via = edge });

    /// <summary>The slots in which the asking thread's test code keeps the holders that count.</summary>
    public List<StackVariable> VariablesToKeep() =>
    [
        .. Held.Where(CanBeKept).Select(root => new StackVariable(root.Place.Address, root.Variable)).Distinct(),
    ];

    private bool CanBeKept(Root root)
    {
        var isInSlot = root is { Kind: RootKind.Test, Place: { Address: not 0, IsInterior: false } };
        if (!isInSlot || root.Thread != scope.Threads[0] || !IsTestFrame(root))
            return false;

        // Out of its frame, an array of arguments could not be told from one of the test's.
        var content = heap.Graph.Resolve(heap.Runtime.ReadWord(root.Place.Address));
        return content == root.Node || (content.Exists && !heap.TypeOf(content).IsArray);
    }

    private bool IsTestFrame(Root slot) =>
        heap.Runtime.MethodAt(slot.Code) is { } method && scope.Code.Contains(method.Owner);

    private Holding HoldingOf(Root slot)
    {
        if (subjects.Contains(slot.Node) || heap.Runtime.MethodAt(slot.Code) is not { Owner.Origin: Party.User })
            return new Holding(slot, Surroundings.OfSlot(heap, slot));

        var use = variables.UseOf(slot);
        var named = slot with { Variable = use.Name };
        return new Holding(named, Surroundings.OfSlot(heap, named))
        {
            IsKeptByTest = IsTestFrame(slot),
            IsUnnamed = use.Kind == SlotKind.Unnamed,
            IsInDoubt = use.Kind == SlotKind.Unknown,
        };
    }

    private void Drain(Func<Node, bool> isHeldAnyway)
    {
        while (queue.TryDequeue(out var holding))
        {
            var root = holding.Root;
            if (root.Via?.Slot == Edge.Dependent)
                Note(root with { Kind = holding.IsUnnamed ? RootKind.Own : root.Kind });
            else if (subjects.Contains(root.Node))
                Held.Add(root with { Kind = RootKind.Own });
            else if (IsRunners(holding) && isHeldAnyway(root.Node))
                Note(root with { Kind = RootKind.Runner });
            else if (exemptions.For(holding) is { } exemption)
                LookThrough(holding, exemption);
            else
                Note(root with { Kind = KindOf(holding) });
        }
    }

    private bool IsRunners(Holding holding) => !scope.Owned.Contains(holding.Node)
        && (heap.TypeOf(holding.Node).Origin == Party.TestRunner || holding.Within == Within.Resumption);

    private RootKind KindOf(Holding holding)
    {
        if (holding.Within == Within.Resumption)
            return RootKind.Stack;

        return ValueExemption(holding) is null ? holding.Root.Kind : RootKind.Own;
    }

    private Exemption? ValueExemption(Holding holding)
    {
        var isUnnamed = holding.IsUnnamed || (holding.IsInDoubt && Temporaries.NoVariableFits(heap, holding.Root));
        return isUnnamed ? Exemption.UnnamedValue : null;
    }

    private void Note(Root root)
    {
        var isNew = listed.Add((root.Node, root.Kind));
        if (isNew)
            Held.Add(root);
    }

    private void LookThrough(Holding holding, Exemption exemption)
    {
        var isNew = expanded.Add((holding.Node, holding.Within, holding.IsKeptByTest, holding.IsUnnamed));
        if (!isNew)
            return;

        var isFinishedTask = exemption == Exemption.FinishedTask;
        foreach (var edge in heap.Graph.EdgesOf(holding.Node).Where(edge => edge.Slot != Edge.Loader))
        {
            var root = holding.Root with { Node = edge.To, Via = edge, Variable = NameBeyond(holding.Root, edge) };
            queue.Enqueue(new Holding(root, Surroundings.OfEdge(heap, edge, holding.Within))
            {
                IsKeptByTest = IsKeptByTest(holding, edge),
                IsUnnamed = holding.IsUnnamed || IsStale(edge) || (isFinishedTask && IsLeftOver(edge)),
            });
        }
    }

    /// <summary>
    /// A continuation is reused from one <c>await</c> to the next, and keeps values just as a frame does.
    /// </summary>
    private bool IsStale(Edge edge)
    {
        if (RuntimeAsync.VariableAt(heap, edge) is not { Owner.Origin: Party.User } variable)
            return false;
        if (RuntimeAsync.HasEnded(heap, edge))
            return true;

        var slot = new Root(RootKind.Test, edge.To) { Code = RuntimeAsync.CodeOf(heap, edge.From) + 1 };
        return variable.Name == RuntimeAsync.UnknownVariable && heap.TypeOf(edge.To).Origin == Party.User
            && Temporaries.NoVariableFits(heap, slot);
    }

    /// <summary>
    /// A finished task is kept for its result. Its timer, its registration and the like are of no more use.
    /// </summary>
    private bool IsLeftOver(Edge edge) => heap.TypeOf(edge.From).Shape == Shape.Task
        && heap.FieldsOf(edge) is [{ Name: not (RuntimeNames.TaskResult or RuntimeNames.TaskState) }, ..];

    private string? NameBeyond(Root root, Edge edge) => heap.TypeOf(edge.From).Shape switch
    {
        Shape.Delegate or Shape.Array when heap.TypeOf(edge.To).Shape is Shape.Delegate or Shape.Array => root.Variable,
        _ when IsKeptVariable(edge) => heap.StringField(edge.From, StackVariable.NameField),
        _ => null,
    };

    private bool IsKeptVariable(Edge edge) => heap.TypeOf(edge.From).Name.Definition == StackVariable.KeeperType;

    private bool IsKeptByTest(Holding outer, Edge edge)
    {
        var owner = heap.VariableAt(edge)?.Owner ?? heap.TypeOf(edge.From);
        return owner.Origin switch
        {
            Party.User when owner.Shape != Shape.Delegate => scope.Code.Contains(owner),
            Party.User or Party.Library => outer.IsKeptByTest,
            _ => IsKeptVariable(edge),
        };
    }
}
