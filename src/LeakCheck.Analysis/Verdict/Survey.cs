using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// One search of the heap under the verdict's rules. It stops at subjects, and takes the roots a kind at a time so that
/// the most telling holder is the one found. A new survey ends the previous one.
/// </summary>
internal sealed class Survey : ISearchRules
{
    public const string FixtureLabel = "the test's fixture";
    public const string ArgumentLabel = "an argument of the test";

    private readonly Inquiry inquiry;
    private readonly Snapshot heap;
    private readonly List<Root> roots = [];

    /// <summary>The runner can reach nearly everything, so its objects are expanded last.</summary>
    private readonly Queue<int> runnerEntries = [];
    private readonly Queue<(Edge Edge, int Parent)> postponed = [];
    private bool followsRunner;
    private bool followsPostponed;

    public Survey(Inquiry inquiry)
    {
        this.inquiry = inquiry;
        heap = inquiry.Heap;
        Search = new Search(heap.Graph, heap.Workspace, this);
        foreach (var node in inquiry.Subjects.Concat(inquiry.Scope.Owned))
            Search.StopAt(node);
        foreach (var node in inquiry.Carriers.Concat(inquiry.Scope.Executing).Concat(inquiry.Severed.Targets).Concat(inquiry.Postponed.Targets))
            Search.Watch(node);
        foreach (var box in inquiry.Scope.Spent)
            heap.TypeOf(box).NeedsCare = true;

        if (inquiry.Sources is { } sources)
            Add(sources);
        else
            AddProcessRoots();
        FollowPostponed();
    }

    public Search Search { get; }

    /// <summary>The subjects that a root leads to without passing another subject.</summary>
    public List<int> Holds() => [.. inquiry.Subjects.Where(Search.Found.ContainsKey)];

    public HeapPath PathTo(int node) => PathToEntry(Search.Found[node]);

    public HeapPath PathToEntry(int entry)
    {
        var (root, nodes) = Search.PathTo(entry);
        var edges = new List<Edge>(nodes.Count);
        for (var i = 1; i < nodes.Count; i++)
            edges.Add(heap.Graph.EdgesBetween(nodes[i - 1], nodes[i]).First(edge => !inquiry.Severed.Contains(edge)));
        return new HeapPath(roots[root], edges);
    }

    bool ISearchRules.MayEnter(Edge edge, int parent)
    {
        if (edge.From == 0)
            return true;
        if (!MayFollow(edge, parent) || (inquiry.Scope.Executing.Contains(edge.To) && IsThreadStatics(parent)))
            return false;

        var isOwnField = edge.Slot > 0 && (inquiry.Subjects.Contains(edge.To) || inquiry.Carriers.Contains(edge.To)) && inquiry.Scope.Fixtures.Contains(edge.From);
        if (isOwnField)
            inquiry.Scaffolding.Add(edge, FixtureLabel);
        return !isOwnField;
    }

    void ISearchRules.Expand(int entry)
    {
        var node = Search.NodeOf(entry);
        var isRunner = heap.TypeOf(node).Origin == Origin.TestRunner && Search.ParentOf(entry) is var parent && (parent >= 0 || inquiry.Sources is null);
        if (isRunner && !followsRunner)
        {
            runnerEntries.Enqueue(entry);
            return;
        }

        var isSpent = inquiry.Scope.Spent.Contains(node);
        foreach (var edge in heap.Graph.EdgesOf(node))
        {
            if (isSpent && heap.FieldsOf(edge) is [{ Name: StateMachine.BoxField or "Context" }, ..])
                continue;
            if (isRunner && TestFrameworks.IsDisposalList(heap.TypeOf(node).Name) && heap.TypeOf(edge.To).Shape == Shape.Collection)
                inquiry.Scaffolding.AddItems(edge, ArgumentLabel);
            else if (isRunner && IsArguments(edge))
                inquiry.Scaffolding.Add(edge, ArgumentLabel);
            else if (MayFollow(edge, entry))
                Search.Follow(edge, entry);
        }
    }

    private void AddProcessRoots()
    {
        Add(heap.Globals.Where(root => root.Kind == RootKind.Statics));
        Add(heap.Globals.Where(root => root.Kind == RootKind.ThreadStatics));
        Add(heap.Globals.Where(root => root.Kind > RootKind.ThreadStatics));
        var held = inquiry.Scaffolding.Held;
        Add(held.Where(root => root.Kind == RootKind.Test && inquiry.Scope.Fixtures.Contains(root.Node)));
        Add(held.Where(root => root.Kind == RootKind.Test));
        Add(inquiry.Scope.ForeignSlots);
        FollowRunner();
        if (!inquiry.KnowsWhatTestHolds)
            inquiry.Scaffolding.AddFrames(Search.HasSeen);
        inquiry.KnowsWhatTestHolds = true;

        // Following what the test holds can turn up more of it, in its fixture or its arguments.
        for (var done = 0; done < held.Count;)
        {
            var fresh = held[done..];
            done = held.Count;
            Add(fresh.Where(root => root.Kind != RootKind.Own));
            FollowPostponed();
        }

        if (inquiry.IsStrict)
        {
            Add(held.Where(root => root.Kind == RootKind.Own));
            Add(heap.Runtime.FinalizerQueue().Select(address => new Root(RootKind.FinalizerQueue, heap.Graph.Resolve(address))).Where(root => root.Node != 0));
        }
    }

    private void Add(IEnumerable<Root> tier)
    {
        foreach (var root in tier.Where(inquiry.Counts).ToList())
        {
            roots.Add(root);
            Search.AddRoot(root.Node, roots.Count - 1);
        }

        Search.Drain();
    }

    private void FollowRunner()
    {
        followsRunner = true;
        while (runnerEntries.TryDequeue(out var entry))
            ((ISearchRules)this).Expand(entry);
        Search.Drain();
    }

    private void FollowPostponed()
    {
        followsPostponed = true;
        while (postponed.TryDequeue(out var next))
            Search.Follow(next.Edge, next.Parent);
        Search.Drain();
    }

    private bool MayFollow(Edge edge, int parent)
    {
        if (inquiry.Severed.Contains(edge))
            return false;
        if (followsPostponed || !inquiry.Postponed.Contains(edge))
            return true;

        postponed.Enqueue((edge, parent));
        return false;
    }

    /// <summary>A runner keeps each test case's arguments for the whole run.</summary>
    private bool IsArguments(Edge edge) => inquiry.Subjects.Contains(edge.To)
        ? TestFrameworks.IsArgumentRow(heap.TypeOf(edge.From).Name)
        : heap.TypeOf(edge.To) is { ElementSize: 8, Slots.Length: > 0 } && heap.Graph.StoredEdgesOf(edge.To).Any(IsArgument);

    private bool IsArgument(Edge element) => inquiry.Subjects.Contains(element.To)
        || (Scaffolding.IsBoxedTuple(heap.TypeOf(element.To)) && heap.Graph.StoredEdgesOf(element.To).Any(item => inquiry.Subjects.Contains(item.To)));

    /// <summary>Before .NET 9 each array of thread statics has a handle; since then they hang from one array for each thread.</summary>
    private bool IsThreadStatics(int entry)
    {
        var parent = Search.ParentOf(entry);
        return heap.TypeOf(Search.NodeOf(entry)).IsArray
            && (parent < 0 ? roots[~parent].Kind == RootKind.Handle : Search.ParentOf(parent) is var top and < 0 && roots[~top].Kind == RootKind.ThreadStatics);
    }
}
