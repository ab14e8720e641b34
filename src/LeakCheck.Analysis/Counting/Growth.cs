using LeakCheck.Analysis.Diagnosis;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Leaks;
using LeakCheck.Analysis.Verdict;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>
/// Explains the places that have grown. One leak makes many grow: the list, its items and all that those hold. They are
/// reported together, by the trace of one object that the user would recognize.
/// </summary>
internal sealed class Growth(KnownHeap heap, HeapQuery query)
{
    private readonly Dictionary<ulong, Tally> grown = query.Places.ToDictionary(tally => tally.Key);

    /// <summary>What cannot be traced is a leak too, so known leaks never stand in for it.</summary>
    public List<Leak> Explain()
    {
        var places = Places.Sort(heap, query);
        var routes = places.Routes.All;
        var isAllFound = !grown.Keys.Except(places.Count().Select(tally => tally.Key)).Any();
        var growth = routes.GroupBy(route => route.Place).SelectMany(Apportion).ToDictionary();

        // The routes are those of a search, which the first trace brings to an end.
        var causes = routes.Where(growth.ContainsKey)
            .GroupBy(route => ContainerOf(route.Lineage().Last(growth.ContainsKey)))
            .Select(parts => CauseOf(parts.Key, [.. parts.Select(route => (growth[route], route))], PilesUp))
            .ToList();
        var leaks = causes.Select(Describe)
            .OrderByDescending(leak => leak.RetainedBytes)
            .DistinctBy(leak => (leak.Signature, leak.IsKnown, StartOf(leak)))
            .ToList();
        if (!isAllFound && leaks.TrueForAll(leak => leak.IsKnown))
            leaks.Add(UntracedGrowth.Of(query.Trips));
        return leaks;

        bool PilesUp(Node node) => places.RouteOf(node) is { } route
            && growth.TryGetValue(route, out var gain) && IsPile(gain, route.Place.Type);
    }

    /// <summary>Two leaks that would read the same are shown once.</summary>
    private static string? StartOf(Leak leak) => leak.Traces[0].Steps is [var root, ..] ? root.Description : null;

    /// <summary>The collection that an array is the storage of, or else the route itself.</summary>
    private static Route ContainerOf(Route route)
    {
        var containers = route.Lineage().Skip(1).TakeWhile(outer => Filling.IsContainer(outer.Place.Type));
        return route.Place.Type.IsArray ? containers.LastOrDefault(route) : route;
    }

    /// <summary>An unnamed value of the test's may happen to keep the sample too. It is not why more come.</summary>
    private static Leak WithoutTemporaries(Leak leak, Dictionary<string, HeapPath> paths)
    {
        var lasting = leak.Traces.Where(trace => !IsTemporary(paths.GetValueOrDefault(trace.Signature)?.Root)).ToList();
        return lasting.Count == 0 ? leak : new Leak(leak.TypeName, lasting) { HasMoreHolders = leak.HasMoreHolders };

        static bool IsTemporary(Root? root) =>
            root is { Kind: RootKind.Own, Source: RootSource.Plain, Variable: null, Via: null };
    }

    private int Rank(HeapType type) => type switch
    {
        { Origin: Party.User, Shape: Shape.Plain } => 0,
        { Shape: Shape.Plain } when heap.LibraryOf(type).IsNeutral => 1,
        { Origin: Party.User, Shape: Shape.Closure or Shape.AsyncMethod } or { Shape: Shape.AsyncBox } => 2,
        _ when type.IsA("System.Threading.CancellationTokenSource") => 2,
        { Shape: Shape.Plain or Shape.Task } => 3,
        _ => 4,
    };

    /// <summary>A route can change between looks. What no route accounts for goes to the largest of the rest.</summary>
    private IEnumerable<(Route, Tally)> Apportion(IGrouping<Place, Route> place)
    {
        var steady = place.Where(route => grown.ContainsKey(route.Tally.Key)).ToList();
        foreach (var route in steady)
            yield return (route, grown[route.Tally.Key]);
        if (!grown.TryGetValue(place.Key.Tally.Key, out var whole))
            yield break;

        var rest = steady.Aggregate(whole, (left, route) => left.Minus(grown[route.Tally.Key]));
        var isUnexplained = steady.Count == 0 || IsBrisk(Math.Max(rest.Objects, rest.Filled));
        if (isUnexplained && place.Except(steady).MaxBy(route => route.Tally.Bytes) is { } largest)
            yield return (largest, rest);
    }

    private bool IsBrisk(long gain) => gain * 2 >= query.Trips;

    /// <summary>A few more segments or chunks are one container that grows, and not objects that pile up.</summary>
    private bool IsPile(Tally growth, HeapType type) =>
        IsBrisk(growth.Objects) || (growth.Objects > 1 && !type.IsArray && !Filling.IsContainer(type));

    /// <param name="top">What holds all of one leak.</param>
    /// <param name="parts">Its routes with their growth, the outermost first.</param>
    /// <param name="pilesUp">Whether an object is one of many that come with the trips, in any leak.</param>
    private GrowthCause CauseOf(Route top, List<(Tally Growth, Route Route)> parts, Predicate<Node> pilesUp)
    {
        var bytes = Math.Max(0, parts.Sum(part => part.Growth.Bytes));
        var piles = parts.FindAll(part => IsPile(part.Growth, part.Route.Place.Type));
        if (piles.Count == 0)
            return new GrowthCause(top.Sample, Objects: 0, bytes);

        var (growth, route) = piles.MinBy(part => Rank(part.Route.Place.Type));
        var (outerGrowth, outer) = piles[0];
        return new GrowthCause(route.Sample, growth.Objects, bytes)
        {
            // An object is counted only on its shortest route, which may be another leak's.
            Content = Contents.Of(heap, route.Sample).FirstOrDefault(path => pilesUp(path[^1].To)),
            Outer = route == outer ? null : new GrowthCause(outer.Sample, outerGrowth.Objects, bytes),
        };
    }

    /// <summary>A known reference inside what piles up does not excuse the pile.</summary>
    private Leak Describe(GrowthCause cause)
    {
        var leak = Describe(cause.Sample, cause.Objects, cause.Bytes, cause.Content);
        return leak.IsKnown && cause.Outer is { } pile && Describe(pile) is { IsKnown: false } outer ? outer : leak;
    }

    private Leak Describe(Node sample, long objects, long bytes, List<Edge>? content)
    {
        if (Trace(sample, isContainer: objects == 0, content) is not { } leak)
        {
            var typeName = TypeLabels.OfSubject(heap, sample);
            return UntracedGrowth.Of(query.Trips, typeName, "No root that LeakCheck can read leads to it");
        }

        return new Leak(leak.TypeName, leak.Traces)
        {
            Count = (int)Math.Clamp(objects, 1, int.MaxValue),
            RetainedBytes = bytes,
            HasMoreHolders = leak.HasMoreHolders,
            Complaint = Complaint(objects, bytes),
        };
    }

    private Leak? Trace(Node sample, bool isContainer, List<Edge>? content)
    {
        var scope = TestScope.Find(heap, query.CallerThread, heap.Target(query.Fixture));
        var inquiry = new Inquiry(heap, [sample], scope, []) { IsStrict = true };
        var finder = new LeakFinder(inquiry, query.Known, new Dictionary<Node, string?>());
        var paths = new Dictionary<string, HeapPath>();
        if (finder.Find(explain: true, Explain) is not [var found])
            return null;

        var leak = WithoutTemporaries(found, paths);
        if (content is null || !leak.Traces.All(trace => paths.ContainsKey(trace.Signature)))
            return leak;

        var typeName = TypeLabels.OfSubject(heap, content[^1].To);
        return new Leak(typeName, [.. leak.Traces.Select(Lengthen)]) { HasMoreHolders = leak.HasMoreHolders };

        Explanation Explain(HeapPath whole)
        {
            var path = TestPaths.Trim(inquiry, whole);
            var explanation = Explainer.ExplainGrowth(heap, path, isContainer);
            paths.TryAdd(explanation.Trace.Signature, path);
            return explanation;
        }

        LeakTrace Lengthen(LeakTrace trace)
        {
            var path = paths[trace.Signature];
            var longer = path with { Edges = [.. path.Edges, .. content] };
            return Explainer.ExplainGrowth(heap, longer, isContainer).Trace.InPlaceOf(trace);
        }
    }

    private string Complaint(long objects, long bytes)
    {
        var size = bytes < query.Trips ? "" : $"{ByteSize.Format(bytes / query.Trips)} a trip ";
        var extent = FormattableString.Invariant($"({size}over {query.Trips:N0} trips)");
        var pace = (double)objects / query.Trips;
        return pace switch
        {
            0 => $"growing with each round trip {extent}",
            < 0.67 => FormattableString.Invariant($"piling up, 1 more with every {1 / pace:0.#} round trips {extent}"),
            _ => FormattableString.Invariant($"piling up, {pace:0.#} more with each round trip {extent}"),
        };
    }

    /// <param name="Sample">The object to trace.</param>
    /// <param name="Objects">How many like it have piled up, or 0 if it is a container that grows.</param>
    /// <param name="Bytes">The growth of the whole leak.</param>
    private sealed record GrowthCause(Node Sample, long Objects, long Bytes)
    {
        /// <summary>The way on from the sample to the object to name in its place, if there is one.</summary>
        public List<Edge>? Content { get; init; }

        /// <summary>The outermost of what piles up, if the sample lies inside that.</summary>
        public GrowthCause? Outer { get; init; }
    }
}
