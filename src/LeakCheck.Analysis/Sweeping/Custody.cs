using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>What keeps an object alive. An object has the first of these that applies.</summary>
internal enum Keeper
{
    /// <summary>A static or a handle leads to it by ordinary references, or it is a part of such an object.</summary>
    Owner,

    /// <summary>Something that an earlier test or one-time set-up left.</summary>
    Earlier,

    /// <summary>The runner, as it does arguments and class fixtures.</summary>
    Runner,

    /// <summary>A test that is still running.</summary>
    Test,

    /// <summary>Callbacks and running work only.</summary>
    Callback,
}

/// <summary>
/// Sorts the user's objects by <see cref="Keeper"/>. It searches from the statics without crossing a <see cref="Tie"/>,
/// then follows each tie to the first object of the user's. It leaves out what only the runner holds, so a clean heap
/// costs less than a search of it all.
/// </summary>
internal sealed class Custody
{
    private readonly KnownHeap heap;
    private readonly Dictionary<Node, (Keeper Keeper, Entry Entry)> kept = [];
    private readonly HashSet<Node> ownedWork = [];
    private readonly HashSet<Node> arguments = [];
    private readonly Queue<(Edge Edge, Entry Parent)> ties = [];
    private readonly List<Entry> apart = [];
    private readonly List<Arrival> arrivals = [];
    private readonly HashSet<string> assemblies;
    private readonly Node ownFixture;
    private int spread;

    public Custody(KnownHeap heap, HeapQuery query)
    {
        (this.heap, assemblies, ownFixture) = (heap, [.. query.Assemblies], heap.Target(query.Fixture));
        Search = new Search(heap.Graph, heap.Workspace);
        Threads = new ThreadKinds(heap, query.CallerThread);
        foreach (var root in heap.Globals.OrderBy(root => root.Kind))
            Search.AddRoot(root);
        Spread(Keeper.Owner);

        foreach (var slot in Threads.Working.SelectMany(thread => thread.Slots))
        {
            if (IsUsers(Casting.Of(heap, slot.Node)))
                arrivals.Add(new Arrival(slot.Node, slot, default, default));
            else
                Search.AddRoot(slot);
        }

        FollowTies();
    }

    public Search Search { get; }

    public ThreadKinds Threads { get; }

    /// <summary>Each way in which a callback or work leads to a first object of the user's. It grows.</summary>
    public IReadOnlyList<Arrival> Arrivals => arrivals;

    public IEnumerable<(Node Node, Entry Entry)> Owned =>
        kept.Where(pair => pair.Value.Keeper == Keeper.Owner).Select(pair => (pair.Key, pair.Value.Entry));

    public Keeper KeeperOf(Node node) => kept.TryGetValue(node, out var known) ? known.Keeper : Keeper.Callback;

    /// <summary>Whether an owner has an unfinished task or a thread in a field.</summary>
    public bool IsOwnedWork(Node node) => ownedWork.Contains(node);

    /// <summary>Whether the runner holds an object that has an owner too. Known after <see cref="TakeTests"/>.</summary>
    public bool IsArgument(Node node) => arguments.Contains(node);

    public bool IsUsers(Casting casting) => casting.IsUsers
        || (assemblies.Count > 0 && casting.IsWritten && assemblies.Contains(casting.Type.Code!.Module.AssemblyName));

    /// <summary>Gives an object, and all that it holds, a keeper.</summary>
    public void Take(Arrival arrival, Keeper keeper)
    {
        if (arrival.Root is { } root)
            Search.AddRoot(root);
        else
            Search.Follow(arrival.Edge, arrival.Parent);
        Spread(keeper);
        FollowTies();
    }

    /// <summary>Does so for what the runner holds, and then for what other running tests do.</summary>
    /// <param name="setUp">A fixture whose fields hold only what one-time set-up made, or none.</param>
    /// <param name="fixtures">The fixtures of the other running tests.</param>
    public void TakeTests(Node setUp, IEnumerable<Node> fixtures)
    {
        foreach (var entry in apart.Where(IsRunners).ToList())
            Expand(entry, Keeper.Runner);
        Open([.. Threads.RunnerSlots, .. FieldsOf(setUp)], Keeper.Runner);
        Open([.. Threads.OtherTestSlots], Keeper.Test);

        // Another class may be in its one-time set-up, which no hook has announced.
        var met = apart.Select(Search.NodeOf).Where(node => Casting.Of(heap, node).IsTestClass);
        var others = met.Union(fixtures).Where(node => node.Exists && node != ownFixture).ToList();
        others.ForEach(node => kept[node] = (Keeper.Test, default));
        Open([.. others.SelectMany(FieldsOf)], Keeper.Test);

        bool IsRunners(Entry entry) => heap.TypeOf(Search.NodeOf(entry)).Origin == Party.TestRunner;
    }

    private IEnumerable<Root> FieldsOf(Node fixture) =>
        fixture.Exists ? heap.Graph.EdgesOf(fixture).Select(edge => new Root(RootKind.Test, edge.To)) : [];

    private void Open(List<Root> roots, Keeper keeper)
    {
        roots.ForEach(Search.AddRoot);
        Spread(keeper);
    }

    private void FollowTies()
    {
        for (Spread(Keeper.Callback); ties.TryDequeue(out var tie); Spread(Keeper.Callback))
            Approach(tie.Edge, tie.Parent, Casting.Of(heap, tie.Edge.To));
    }

    private void Spread(Keeper keeper)
    {
        for (; spread < Search.Count; spread++)
        {
            var entry = new Entry(spread);
            var casting = Casting.Of(heap, Search.NodeOf(entry));
            if (IsUsers(casting) && !casting.IsTestClass)
                kept[Search.NodeOf(entry)] = (keeper, entry);

            if (Enters(casting, keeper))
                Expand(entry, keeper);
            else
                apart.Add(entry);
        }
    }

    /// <summary>The runner may still have the finished test's method and closures, with all their variables.</summary>
    private static bool Enters(Casting casting, Keeper keeper) => keeper switch
    {
        _ when casting.IsTestClass => false,
        Keeper.Runner when casting.Type is { Origin: Party.User, IsCompilerMade: true } => false,
        Keeper.Runner when casting.Type.Origin == Party.TestRunner => true,
        _ => !casting.IsApart,
    };

    private void Expand(Entry entry, Keeper keeper)
    {
        var node = Search.NodeOf(entry);
        var source = Casting.Of(heap, node);
        var attached = heap.Graph.AttachedTo(node);
        if (source.Type.Slots.Length > 0)
        {
            foreach (var edge in heap.Graph.StoredEdgesOf(node))
                Visit(edge, entry, source, keeper);
        }

        for (var i = 0; i < attached.Count; i++)
            Visit(attached[i], entry, source, keeper);
    }

    private void Visit(Edge edge, Entry parent, Casting source, Keeper keeper)
    {
        var target = Casting.Of(heap, edge.To);
        if (keeper == Keeper.Callback)
        {
            Approach(edge, parent, target);
            return;
        }

        var tie = source.TieTo(heap, edge, target);
        if (keeper == Keeper.Runner && tie == Tie.None && !IsUsers(source) && IsUsers(target))
            arguments.Add(edge.To);
        if (keeper == Keeper.Owner)
            Own(edge, parent, tie, target);
        else if (tie != Tie.Link && (keeper != Keeper.Runner || tie != Tie.Handler || !IsUsers(target)))
            Search.Follow(edge, parent);
    }

    private void Own(Edge edge, Entry parent, Tie tie, Casting target)
    {
        if (tie != Tie.None)
        {
            ties.Enqueue((edge, parent));
            return;
        }

        if (target.IsThread || target.Type.Shape is Shape.Task or Shape.AsyncBox)
        {
            // The runtime notes a thread, and the task that it is running, in thread statics.
            if (IsThreadStatics(parent) && !StateMachine.IsFinishedTask(heap, edge.To))
                return;
            if (Search.RootOf(parent) is not null || IsUsers(Casting.Of(heap, edge.From)))
                ownedWork.Add(edge.To);
        }

        Search.Follow(edge, parent);
    }

    private void Approach(Edge edge, Entry parent, Casting target)
    {
        if (IsUsers(target))
            arrivals.Add(new Arrival(edge.To, null, edge, parent));
        else
            Search.Follow(edge, parent);
    }

    private bool IsThreadStatics(Entry array) => heap.TypeOf(Search.NodeOf(array)).IsArray
        && (Search.RootOf(array)?.Kind is RootKind.ThreadStatics or RootKind.Handle
            || (Search.ParentOf(array) is { } outer && Search.RootOf(outer)?.Kind == RootKind.ThreadStatics));
}

/// <summary>The last step to an object of the user's: a stack slot, or else a reference from an entry.</summary>
internal readonly record struct Arrival(Node Node, Root? Root, Edge Edge, Entry Parent);
