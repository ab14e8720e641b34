using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>
/// Picks the objects to explain. A service that was left running has workers, timers and requests in flight, which all
/// lead to one another, and one of them stands for all.
/// </summary>
internal sealed class Causes(KnownHeap heap, Custody custody)
{
    private readonly Dictionary<Node, Node> groups = [];

    public List<Node> Among(IReadOnlyList<Tether> suspects)
    {
        var nodes = suspects.Select(tether => tether.Arrival.Node).Distinct().ToList();
        nodes.ForEach(node => groups[node] = node);
        nodes.ForEach(Claim);
        foreach (var work in suspects.Where(tether => tether.IsWork).GroupBy(WorkOf))
            work.ToList().ForEach(tether => Join(work.First().Arrival.Node, tether.Arrival.Node));

        var chosen = suspects.GroupBy(tether => GroupOf(tether.Arrival.Node)).SelectMany(group =>
            group.Where(tether => !tether.IsWork).Select(tether => tether.Arrival.Node).Concat(Principal([.. group])));
        return [.. chosen.Distinct()];
    }

    private static object WorkOf(Tether tether) => tether.Thread ?? (object)tether.Arrival.Edge.From;

    /// <summary>What can be disposed comes first, since that is the fix, and then what most work holds.</summary>
    private IEnumerable<Node> Principal(List<Tether> group)
    {
        if (!group.Exists(tether => tether.IsWork))
            return [];

        var held = group.ConvertAll(tether => tether.Arrival.Node);
        var served = held.SelectMany(heap.Graph.StoredEdgesOf).Select(edge => edge.To).Where(groups.ContainsKey)
            .Where(node => custody.IsUsers(Casting.Of(heap, node)) && IsDisposable(node));
        return held.Concat(served).GroupBy(node => node)
            .OrderByDescending(same => IsDisposable(same.Key))
            .ThenByDescending(same => held.Contains(same.Key))
            .ThenByDescending(same => same.Count())
            .ThenBy(same => heap.TypeOf(same.Key).Name.Definition, StringComparer.Ordinal)
            .Select(same => same.Key)
            .Take(1);
    }

    private bool IsDisposable(Node node) =>
        !Casting.Of(heap, node).IsTestClass && DisposedState.Of(heap, heap.TypeOf(node)).IsDisposable;

    private void Claim(Node first)
    {
        var queue = new Queue<Node>([first]);
        while (queue.TryDequeue(out var node))
        {
            foreach (var edge in heap.Graph.EdgesOf(node))
            {
                var target = Casting.Of(heap, edge.To);
                if (groups.ContainsKey(edge.To))
                {
                    Join(first, edge.To);
                }
                else if (!target.IsApart && !target.IsTestClass && !custody.Search.HasSeen(edge.To))
                {
                    groups[edge.To] = first;
                    queue.Enqueue(edge.To);
                }
            }
        }
    }

    private void Join(Node one, Node other) => groups[GroupOf(other)] = GroupOf(one);

    private Node GroupOf(Node node)
    {
        while (groups[node] != node)
            node = groups[node];
        return node;
    }
}
