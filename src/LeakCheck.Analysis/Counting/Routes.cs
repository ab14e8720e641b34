using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>The objects of one place that are reached through the same places, and so have the same trace.</summary>
internal sealed class Route(Route? parent, Place place)
{
    public Route? Parent => parent;

    public Place Place => place;

    public Tally Tally { get; set; } =
        new(Places.Mix(parent?.Tally.Key ?? 3, place.Tally.Key), 0, 0, 0) { Reach = place.Reach };

    /// <summary>The object found last, which in a list is the newest.</summary>
    public Node Sample { get; set; }

    /// <summary>This route and those that lead to it, up to the root.</summary>
    public IEnumerable<Route> Lineage()
    {
        for (var route = this; route is not null; route = route.Parent)
            yield return route;
    }
}

/// <summary>
/// Divides places by how they are reached. A place pools the lists of all <c>Shell</c> objects, which keeps it steady
/// enough for a verdict. Its routes say which <c>Shell</c> it is whose list grows.
/// </summary>
internal sealed class Routes
{
    private readonly Dictionary<(Route? Parent, Place Place), Route> children = [];

    /// <summary>Each comes after the one that leads to it.</summary>
    public List<Route> All { get; } = [];

    public Route Child(Route? parent, Place place)
    {
        if (children.TryGetValue((parent, place), out var route))
            return route;

        // A chain that comes back to a place goes no deeper.
        route = parent?.Lineage().FirstOrDefault(earlier => earlier.Place == place);
        if (route is null)
            All.Add(route = new Route(parent, place));
        return children[(parent, place)] = route;
    }
}
