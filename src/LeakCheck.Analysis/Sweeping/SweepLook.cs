using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Leaks;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>
/// One look of a sweep. It lists the objects that the test process should keep an eye on, and explains those of the
/// query's subjects that are still left behind.
/// </summary>
internal sealed class SweepLook
{
    private const string Disposed = "disposed but still alive";

    private readonly KnownHeap heap;
    private readonly HeapQuery query;
    private readonly Dictionary<Node, int> rows;
    private readonly Suspicion[] verdicts;
    private readonly Inventory inventory;
    private readonly Custody custody;

    private SweepLook(KnownHeap heap, HeapQuery query)
    {
        (this.heap, this.query, rows) = (heap, query, heap.RowsOf(query.Table));
        verdicts = [.. Enumerable.Range(0, query.Table.Count).Select(ReadVerdict)];
        inventory = new Inventory(heap, query, VerdictOn);
        custody = inventory.Custody;
    }

    public static Answer Answer(KnownHeap heap, HeapQuery query)
    {
        var look = new SweepLook(heap, query);
        var remnants = look.List();
        var leaks = look.Explain([.. query.Subjects.Select(subject => heap.Target(subject.Handle))]);
        return new Answer(AnswerStatus.Answered)
        {
            Survivors = leaks.Count,
            Leaks = leaks,
            WriteRest = writer => writer.WriteStructs<Remnant>(CollectionsMarshal.AsSpan(remnants)),
        };
    }

    private Suspicion ReadVerdict(int row) =>
        (Suspicion)heap.Runtime.ReadWord(query.Table.Address + ((ulong)row * HandleTable.RowBytes) + 8);

    private Suspicion VerdictOn(Node node) => rows.TryGetValue(node, out var row) ? verdicts[row] : Suspicion.None;

    private List<Remnant> List()
    {
        var disposed = inventory.Disposed;
        var arguments = new List<Node>();
        if (inventory.Suspects.Select(tether => tether.Arrival.Node).Concat(disposed).Any(MayBeInUse))
        {
            custody.TakeTests(heap.Target(query.Source), query.OtherFixtures.Select(heap.Target));

            // They are listed as settled, or the test that runs when the runner drops them would be blamed.
            arguments = disposed.FindAll(custody.IsArgument);
            disposed.RemoveAll(custody.IsArgument);
        }

        var makers = inventory.Suspects.ToLookup(tether => tether.Arrival.Node, tether => tether.Maker());
        var nodes = custody.Arrivals.Select(arrival => arrival.Node).Concat(disposed).Concat(arguments).Distinct();
        var suspects = makers.Select(held => held.Key).Concat(disposed).ToHashSet();
        return [.. nodes.Where(node => VerdictOn(node) < Suspicion.Settled).Select(Describe)];

        Remnant Describe(Node node)
        {
            var tests = makers[node].Where(test => test.Exists).Distinct().ToList();
            var verdict = custody.KeeperOf(node) switch
            {
                _ when suspects.Contains(node) => Suspicion.Suspected,
                _ when arguments.Contains(node) => Suspicion.Settled,
                Keeper.Earlier or Keeper.Runner => Suspicion.Settled,
                _ => Suspicion.Watched,
            };
            var maker = tests is [var only] ? Locate(only) : default;
            return new Remnant(Locate(node), maker, rows.GetValueOrDefault(node, -1), verdict);
        }
    }

    /// <summary>The runner's heap is large, so it is not searched again and again for one suspect.</summary>
    private bool MayBeInUse(Node suspect) => query.Moment == SweepMoment.BeforeTest
        || (query.Moment == SweepMoment.AfterTest && VerdictOn(suspect) < Suspicion.Suspected);

    private Whereabouts Locate(Node node)
    {
        var address = heap.Graph.Image.AddressOf(node);
        return new Whereabouts(address, IsOld: heap.Graph.Image.SegmentOf(address)?.GenerationOf(address) >= 2);
    }

    private List<Leak> Explain(HashSet<Node> subjects)
    {
        if (subjects.Count == 0)
            return [];

        // A disposed object's own subscribers would go with it.
        var disposed = inventory.Disposed.Where(subjects.Contains).ToHashSet();
        var suspects = inventory.Suspects
            .Where(tether => subjects.Contains(tether.Arrival.Node) && !tether.Passes(disposed));
        var held = Find(new Causes(heap, custody).Among([.. suspects])).Select(leak => leak.AsLeftRunning());
        return [.. held, .. Find([.. disposed]).Select(leak => leak.WithComplaint(Disposed))];
    }

    private List<Leak> Find(List<Node> subjects)
    {
        if (subjects.Count == 0)
            return [];

        var inquiry = SweepInquiry.About(heap, subjects, custody.Threads);
        return new LeakFinder(inquiry, query.Known, new Dictionary<Node, string?>()).Find(explain: true);
    }
}
