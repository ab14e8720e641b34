using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>
/// The sweep's rules: which objects of the user's are left behind, given what earlier looks have settled.
/// </summary>
internal sealed class Inventory
{
    private readonly KnownHeap heap;
    private readonly Func<Node, Suspicion> earlier;
    private readonly Makings makings;
    private readonly List<Tether> open = [];
    private readonly List<Arrival> reported = [];
    private int weighed;

    /// <param name="heap">The heap.</param>
    /// <param name="query">Who asks, and about which assemblies.</param>
    /// <param name="earlier">What earlier looks have made of an object.</param>
    public Inventory(KnownHeap heap, HeapQuery query, Func<Node, Suspicion> earlier)
    {
        (this.heap, this.earlier, makings) = (heap, earlier, new Makings(heap));
        Custody = new Custody(heap, query);
        TakeParts();
        TakeEarlier();
        Disposed = [.. Custody.Owned.Where(IsDisposedButHeld).Select(owned => owned.Node)];
    }

    public Custody Custody { get; }

    /// <summary>The ways in which callbacks and work hold the objects that nothing else keeps.</summary>
    public IEnumerable<Tether> Suspects => open.Where(tether => Custody.KeeperOf(tether.Arrival.Node) == Keeper.Callback);

    /// <summary>The objects that were disposed, and that an owner still holds.</summary>
    public List<Node> Disposed { get; }

    /// <summary>The classes of the reported leaks that are still at work.</summary>
    private List<HeapType> Busy => field ??=
    [
        .. reported.Where(arrival => new Tether(heap, Custody, arrival).IsWork)
            .Select(arrival => heap.TypeOf(arrival.Node)),
    ];

    private bool IsClosed(Node node) => earlier(node) >= Suspicion.Settled;

    private void TakeParts()
    {
        for (var again = true; again;)
        {
            for (; weighed < Custody.Arrivals.Count; weighed++)
                Weigh(Custody.Arrivals[weighed]);

            // An object that has just got an owner may have work of its own.
            var owned = Suspects.Where(IsOwnersWork).ToList();
            owned.ForEach(tether => Custody.Take(tether.Arrival, Keeper.Owner));
            open.RemoveAll(owned.Contains);
            again = owned.Count > 0;
        }
    }

    private void Weigh(Arrival arrival)
    {
        if (Custody.KeeperOf(arrival.Node) == Keeper.Owner)
            return;

        // What an earlier look has closed needs no second thought, and a suite may have thousands.
        if (earlier(arrival.Node) == Suspicion.Reported)
        {
            reported.Add(arrival);
            return;
        }

        var tether = new Tether(heap, Custody, arrival);
        if (tether.IsPooled)
            return;

        if (tether.IsRegistration && !makings.IsMadeOnceAndLetGo(heap.TypeOf(arrival.Node)))
            open.Add(tether);
        else
            Custody.Take(arrival, Keeper.Owner);
    }

    private bool IsOwnersWork(Tether tether) => !tether.IsArgument()
        && (tether.IsOwnedWork() || (tether.Self() is { Exists: true } self && Custody.KeeperOf(self) == Keeper.Owner));

    private void TakeEarlier()
    {
        var older = Suspects.Where(IsEarlier).Select(tether => tether.Arrival).Concat(reported).ToList();
        older.ForEach(arrival => Custody.Take(arrival, Keeper.Earlier));
        open.RemoveAll(tether => IsClosed(tether.Arrival.Node));
    }

    /// <summary>No later test can get at a leak, so its work made what refers to it and what only it makes.</summary>
    private bool IsEarlier(Tether tether)
    {
        var node = tether.Arrival.Node;
        if (IsClosed(node))
            return true;
        if (WorkContexts.IsRunning(heap, tether.Maker()))
            return false;

        var isOldWork = tether.IsWork && tether.Self() is { Exists: true } self && IsClosed(self)
            && !Casting.Of(heap, self).IsTestClass;
        return isOldWork || heap.Graph.StoredEdgesOf(node).Any(LeadsToLeak)
            || (Busy.Count > 0 && makings.IsMadeOnlyBy(heap.TypeOf(node), Busy));
    }

    private bool LeadsToLeak(Edge edge) => earlier(edge.To) == Suspicion.Reported
        && Custody.KeeperOf(edge.To) != Keeper.Owner && !Casting.Of(heap, edge.To).IsTestClass;

    private bool IsDisposedButHeld((Node Node, Entry Entry) owned)
    {
        if (!DisposedState.IsDisposed(heap, owned.Node) || IsClosed(owned.Node))
            return false;

        var (root, nodes) = Custody.Search.PathTo(owned.Entry);
        var edges = nodes.Zip(nodes.Skip(1), (from, to) => heap.Graph.EdgesBetween(from, to).First()).ToList();
        var (field, length) = StaticRoots.Find(heap, new HeapPath(root, edges));
        if (field?.Owner is { } owner && Casting.Of(heap, owner).IsApart)
            return false;

        // A singleton stays where it is, disposed or not.
        var isFixed = field?.Owner.Code?.IsReadOnly(field.Name) == true && edges.Skip(length).All(IsFixed);
        return !isFixed && !makings.IsMadeOnce(heap.TypeOf(owned.Node));
    }

    private bool IsFixed(Edge edge) =>
        heap.FieldsOf(edge) is [{ IsReadOnly: true }] || heap.TypeOf(edge.From).Name.Definition == "System.Lazy";
}
