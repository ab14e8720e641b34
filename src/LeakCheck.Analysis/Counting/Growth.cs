using LeakCheck.Analysis.Diagnosis;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;
using LeakCheck.Analysis.Verdict;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>
/// Explains the places that have grown. One leak makes many grow: the list, its items and all that those hold. They are
/// reported together, by the trace of one object that the user would recognize.
/// </summary>
internal sealed class Growth(Snapshot heap, Query query)
{
    private readonly Dictionary<ulong, Tally> grown = query.Places.ToDictionary(tally => tally.Key);

    public List<Leak> Explain()
    {
        var places = new Places(heap);
        var search = places.Live.Search;

        // For each entry: the outermost growing place on its path, and the object of the user's that this lies in.
        var tops = new (ulong Place, int Owner)?[search.Count];
        var owners = new int[search.Count];
        var members = new List<(ulong Top, int Owner, ulong Place, int Node)>();
        for (var entry = 0; entry < search.Count; entry++)
        {
            var (node, parent) = (search.NodeOf(entry), search.ParentOf(entry));
            var (top, owner) = parent < 0 ? (null, 0) : (tops[parent], owners[parent]);
            if (places.KeyOf(entry) is { } key && grown.ContainsKey(key))
            {
                top ??= (key, owner);
                members.Add((top.Value.Place, top.Value.Owner, key, node));
            }

            (tops[entry], owners[entry]) = (top, heap.TypeOf(node).Origin == Origin.User ? node : owner);
        }

        // A place may also have a few objects elsewhere, which did not grow. It belongs where most of them are.
        var homes = members.GroupBy(member => member.Place).Select(place => place.GroupBy(member => (member.Top, member.Owner)).MaxBy(home => home.Sum(m => heap.Graph.SizeOf(m.Node)))!);
        var leaks = homes.GroupBy(home => home.Key.Top).Select(group => Describe([.. group.Select(home => (grown[home.First().Place], home.Last().Node))]));
        return [.. leaks.OfType<Leak>().OrderByDescending(leak => leak.RetainedBytes).DistinctBy(leak => leak.Signature)];
    }

    private static int Rank(HeapType type) => type switch
    {
        { Origin: Origin.User, Shape: Shape.Plain } => 0,
        { Shape: Shape.Plain } when Mechanism.Of(type).IsNeutral => 1,
        { Origin: Origin.User, Shape: Shape.Closure or Shape.AsyncMethod } or { Shape: Shape.AsyncBox } => 2,
        { Shape: Shape.Plain or Shape.Task } => 3,
        _ => 4,
    };

    /// <param name="parts">Each place of one leak, the outermost first, with its growth and one of its objects.</param>
    private Leak? Describe(List<(Tally Growth, int Node)> parts)
    {
        var (growth, sample) = parts.MinBy(part => part.Growth.Objects * 2 < query.Trips ? 5 : Rank(heap.TypeOf(part.Node)));
        var isContainer = growth.Objects * 2 < query.Trips;
        var inquiry = new Inquiry(heap, [sample], new TestScope(heap, query.CallerThread, heap.Target(query.Fixture)), []) { IsStrict = true };
        var finder = new LeakFinder(inquiry, query.Known, new Dictionary<int, string?>());
        if (finder.Find(explain: true, isContainer ? path => Explainer.ExplainContainer(heap, TestPaths.Trim(inquiry, path)) : null) is not [var leak])
            return null;

        var bytes = Math.Max(0, parts.Sum(part => part.Growth.Bytes));
        var each = $"{ByteSize.Format(bytes / query.Trips)} a trip over {query.Trips.ToString("N0", System.Globalization.CultureInfo.InvariantCulture)} trips";
        return new Leak(leak.TypeName, leak.Traces)
        {
            Count = isContainer ? 1 : (int)Math.Min(int.MaxValue, growth.Objects),
            RetainedBytes = bytes,
            HasMoreHolders = leak.HasMoreHolders,
            Complaint = isContainer ? $"growing with each round trip ({each})" : FormattableString.Invariant($"piling up, {(double)growth.Objects / query.Trips:0.#} more with each round trip ({each})"),
        };
    }
}
