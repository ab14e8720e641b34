using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Verdict;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>
/// What is no holder of the instances that one test answers for: work that earlier tests left running, and a field of
/// the fixture with a disposed object. A singleton's work serves every test, so it still counts.
/// </summary>
internal sealed class Excuses
{
    private readonly List<Arrival> arrivals;
    private readonly List<Edge> fields;

    /// <param name="heap">The heap.</param>
    /// <param name="query">The later test's question.</param>
    /// <param name="existed">Whether an object is known to be older than that test.</param>
    public Excuses(KnownHeap heap, HeapQuery query, Func<Node, bool> existed)
    {
        var inventory = new Inventory(heap, query, _ => Suspicion.None);
        var fixture = heap.Target(query.Fixture);
        inventory.Custody.TakeTests(fixture, []);
        fields = fixture.Exists ? [.. heap.Graph.StoredEdgesOf(fixture).Where(IsDisposed)] : [];
        arrivals = [.. inventory.Suspects.Where(IsEarlier).Select(tether => tether.Arrival)];

        bool IsDisposed(Edge field) => DisposedState.IsDisposed(heap, field.To);

        bool IsEarlier(Tether tether)
        {
            var self = tether.Self();
            if (!tether.IsWork || (self.Exists && inventory.Custody.KeeperOf(self) != Keeper.Callback))
                return false;

            return tether.Maker() is { Exists: true } test
                ? !WorkContexts.IsRunning(heap, test)
                : existed(tether.Arrival.Node) || existed(self);
        }
    }

    public void Apply(Inquiry inquiry)
    {
        fields.ForEach(field => inquiry.Exempt.Add(field));
        foreach (var arrival in arrivals)
        {
            if (arrival.Root is { } slot)
                inquiry.Scope.ForeignSlots.Remove(slot);
            else
                inquiry.Exempt.Add(arrival.Edge);
        }
    }
}
