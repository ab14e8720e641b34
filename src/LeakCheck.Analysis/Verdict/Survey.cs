using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// One search of the heap under the verdict's rules. It stops at subjects, and takes the roots a kind at a time so that
/// the most telling holder is the one found. A new survey ends the previous one, which throws if it is read.
/// </summary>
internal sealed class Survey : ISearchRules
{
    private readonly Inquiry inquiry;
    private readonly HeapSnapshot heap;
    private readonly OwnReferences own;

    /// <summary>The runner can reach nearly everything, so its objects are expanded last.</summary>
    private readonly Queue<Entry> runnerEntries = [];
    private readonly Queue<(Edge Edge, Entry Parent)> postponed = [];
    private bool followsRunner;
    private bool followsPostponed;

    private Survey(Inquiry inquiry)
    {
        (this.inquiry, heap, own) = (inquiry, inquiry.Heap, new OwnReferences(inquiry));
        Search = new Search(heap.Graph, heap.Workspace, this);
    }

    public Search Search { get; }

    /// <summary>Searches until every path that it finds to a subject counts.</summary>
    public static Survey Run(Inquiry inquiry)
    {
        var exemptions = new PathExemptions(inquiry);
        while (true)
        {
            var survey = new Survey(inquiry);
            survey.Explore();
            var applied = inquiry.IsStrict ? [] : survey.Paths().ConvertAll(exemptions.Apply);
            if (applied.TrueForAll(exemption => exemption is null))
                return survey;
        }
    }

    /// <summary>The subjects that a root leads to without passing another subject.</summary>
    public List<Node> Holds() => [.. inquiry.Subjects.Where(Search.Found.ContainsKey)];

    /// <summary>A path to each of those.</summary>
    public List<HeapPath> Paths() => Holds().ConvertAll(node => PathTo(Search.Found[node]));

    public HeapPath PathTo(Entry entry)
    {
        var (root, nodes) = Search.PathTo(entry);
        var edges = nodes.Zip(nodes.Skip(1), (from, to) => heap.Graph.EdgesBetween(from, to).First(inquiry.Counts));
        return new HeapPath(root, [.. edges]);
    }

    bool ISearchRules.MayEnter(Edge edge, Entry parent)
    {
        if (IsRunningTask(edge, parent))
            return false;

        var follows = Admit(edge, parent);
        if (!follows || own.InFixture(edge) is null)
            return follows;

        inquiry.Scaffolding.Add(edge, RootSource.Fixture, Within.Arguments);
        return false;
    }

    void ISearchRules.Expand(Entry entry)
    {
        var node = Search.NodeOf(entry);
        var isSource = inquiry.Sources is not null && Search.ParentOf(entry) is null;
        var isRunner = heap.TypeOf(node).Origin == Party.TestRunner && !isSource;
        if (isRunner && !followsRunner)
        {
            runnerEntries.Enqueue(entry);
            return;
        }

        foreach (var edge in heap.Graph.EdgesOf(node).Where(edge => !own.IsSpent(edge)))
        {
            if (isRunner && own.InRunner(edge) is { } within)
                inquiry.Scaffolding.Add(edge, RootSource.Argument, within);
            else
                FollowIfAdmitted(edge, entry);
        }
    }

    private void Explore()
    {
        var scope = inquiry.Scope;
        var special = inquiry.Exempt.Targets.Concat(inquiry.Severed.Targets).Concat(inquiry.Postponed.Targets);
        foreach (var node in inquiry.Subjects.Concat(scope.Owned))
            Search.StopAt(node);
        foreach (var node in inquiry.Handed.Given.Concat(scope.Executing).Concat(special))
            Search.Watch(node);
        foreach (var box in scope.Spent)
            heap.TypeOf(box).NeedsCare = true;

        if (inquiry.Sources is { } sources)
            Add(sources);
        else
            AddProcessRoots();
        FollowPostponed();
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
        if (!inquiry.Scaffolding.HasFrames)
            inquiry.Scaffolding.AddFrames(Search.HasSeen);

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
            Add(heap.FinalizerRoots());
        }
    }

    private void Add(IEnumerable<Root> tier)
    {
        tier.Where(inquiry.Counts).ToList().ForEach(Search.AddRoot);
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

    private void FollowIfAdmitted(Edge edge, Entry parent)
    {
        var follows = Admit(edge, parent);
        if (follows)
            Search.Follow(edge, parent);
    }

    /// <summary>Returns whether a reference is followed now, and queues it if it is followed later.</summary>
    private bool Admit(Edge edge, Entry parent)
    {
        if (!inquiry.Counts(edge))
            return false;
        if (followsPostponed || !inquiry.Postponed.Contains(edge))
            return true;

        postponed.Enqueue((edge, parent));
        return false;
    }

    /// <summary>The runtime notes the task that a test thread is executing in a thread static.</summary>
    private bool IsRunningTask(Edge edge, Entry parent) =>
        inquiry.Scope.Executing.Contains(edge.To) && heap.TypeOf(edge.From).IsArray && IsThreadStatics(parent);

    /// <summary>
    /// Before .NET 9 each array of thread statics has a handle; since, they hang from one for each thread.
    /// </summary>
    private bool IsThreadStatics(Entry array) => Search.ParentOf(array) is { } outer
        ? Search.RootOf(outer)?.Kind == RootKind.ThreadStatics
        : Search.RootOf(array)?.Kind == RootKind.Handle;
}
