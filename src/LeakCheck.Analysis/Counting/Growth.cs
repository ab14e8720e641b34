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
        var routes = new Places(heap).Routes.All;
        var growth = routes.GroupBy(route => route.Place).Where(place => grown.ContainsKey(place.Key.Tally.Key)).SelectMany(Apportion).ToDictionary();
        var leaks = routes.Where(growth.ContainsKey)
            .GroupBy(route => ContainerOf(route.Lineage().Last(growth.ContainsKey)))
            .Select(parts => Describe(parts.Key, [.. parts.Select(route => (growth[route], route))]));
        return [.. leaks.OfType<Leak>().OrderByDescending(leak => leak.RetainedBytes).DistinctBy(leak => (leak.Signature, leak.IsKnown, leak.Traces[0].Steps[0].Description))];
    }

    /// <summary>The collection that an array is the storage of, or else the route itself.</summary>
    private static Route ContainerOf(Route route) =>
        (route.Place.Type.IsArray ? route.Lineage().Skip(1).TakeWhile(outer => Filling.IsContainer(outer.Place.Type)).LastOrDefault() : null) ?? route;

    private static int Rank(HeapType type) => type switch
    {
        { Origin: Origin.User, Shape: Shape.Plain } => 0,
        { Shape: Shape.Plain } when Mechanism.Of(type).IsNeutral => 1,
        { Origin: Origin.User, Shape: Shape.Closure or Shape.AsyncMethod } or { Shape: Shape.AsyncBox } => 2,
        _ when type.IsA("System.Threading.CancellationTokenSource") => 2,
        { Shape: Shape.Plain or Shape.Task } => 3,
        _ => 4,
    };

    /// <summary>A route can change between looks. What no route accounts for is put down to the largest of the rest.</summary>
    private IEnumerable<(Route, Tally)> Apportion(IGrouping<Place, Route> place)
    {
        var rest = grown[place.Key.Tally.Key];
        var steady = place.Where(route => grown.ContainsKey(route.Tally.Key)).ToList();
        foreach (var route in steady)
        {
            rest = rest.Minus(grown[route.Tally.Key]);
            yield return (route, grown[route.Tally.Key]);
        }

        if ((steady.Count == 0 || Math.Max(rest.Objects, rest.Filled) * 2 >= query.Trips) && place.Except(steady).MaxBy(route => route.Tally.Bytes) is { } largest)
            yield return (largest, rest);
    }

    /// <param name="top">What holds all of one leak.</param>
    /// <param name="parts">Its routes with their growth, the outermost first.</param>
    private Leak? Describe(Route top, List<(Tally Growth, Route Route)> parts)
    {
        var bytes = Math.Max(0, parts.Sum(part => part.Growth.Bytes));
        var piles = parts.FindAll(part => part.Growth.Objects * 2 >= query.Trips);
        if (piles.Count == 0)
            return Describe(top.Sample, objects: 0, bytes);

        var (growth, route) = piles.MinBy(part => Rank(part.Route.Place.Type));
        var leak = Describe(route.Sample, growth.Objects, bytes);

        // A known reference inside what piles up does not excuse the pile.
        return leak is { IsKnown: true } && route != piles[0].Route && Describe(piles[0].Route.Sample, piles[0].Growth.Objects, bytes) is { IsKnown: false } outer ? outer : leak;
    }

    /// <param name="sample">The object to trace.</param>
    /// <param name="objects">How many like it have piled up, or 0 if it is a container that grows.</param>
    /// <param name="bytes">The growth of the whole leak.</param>
    private Leak? Describe(int sample, long objects, long bytes)
    {
        var inquiry = new Inquiry(heap, [sample], new TestScope(heap, query.CallerThread, heap.Target(query.Fixture)), []) { IsStrict = true };
        var finder = new LeakFinder(inquiry, query.Known, new Dictionary<int, string?>());
        if (finder.Find(explain: true, path => Explainer.ExplainGrowth(heap, TestPaths.Trim(inquiry, path), isContainer: objects == 0)) is not [var leak])
            return null;

        var each = (bytes < query.Trips ? "" : $"{ByteSize.Format(bytes / query.Trips)} a trip ") + FormattableString.Invariant($"over {query.Trips:N0} trips");
        return new Leak(leak.TypeName, leak.Traces)
        {
            Count = (int)Math.Clamp(objects, 1, int.MaxValue),
            RetainedBytes = bytes,
            HasMoreHolders = leak.HasMoreHolders,
            Complaint = objects == 0 ? $"growing with each round trip ({each})" : FormattableString.Invariant($"piling up, {(double)objects / query.Trips:0.#} more with each round trip ({each})"),
        };
    }
}
