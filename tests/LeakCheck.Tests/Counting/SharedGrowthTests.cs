using System.Collections.Concurrent;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Counting;

/// <summary>An object that two leaks keep is counted in one of them, and must be named in both.</summary>
[Category("Slow")]
public class SharedGrowthTests
{
    private static readonly LeakOptions Briefly = Expect.AtOnce with { MaxRoundTrips = 256 };

    [Test]
    public void The_keys_of_a_dictionary_are_named_and_not_its_nodes()
    {
        var (routes, open) = (new ConcurrentDictionary<Route, int>(), new List<Route>());

        var leaks = LeaksOf(() => Visit(new Route()));

        var keys = leaks.Single(leak => leak.Traces[0].Steps[^1].Description == "key of an entry");
        Assert.That(leaks.Select(leak => leak.TypeName), Has.Exactly(2).Items.And.All.EndsWith("Route"));
        Assert.That(keys.ToString(), Does.Not.Contain("Node"));
        Assert.That(keys.Traces[0].FormerSignatures, Is.Not.Empty);
        LeakAssert.NoGrowth(() =>
        {
            var route = new Route();
            Visit(route);
            routes.TryRemove(route, out _);
            open.RemoveAt(open.Count - 1);
        });

        void Visit(Route route)
        {
            routes[route] = 1;
            open.Add(route);
        }
    }

    [Test]
    public void The_targets_of_callbacks_are_named_and_not_their_delegates()
    {
        var (callbacks, open) = (new List<Func<int>>(), new List<Route>());

        var leaks = LeaksOf(() =>
        {
            open.Add(new Route());
            callbacks.Add(open[^1].GetHashCode);
        });

        Assert.That(leaks.Select(leak => leak.TypeName), Has.Exactly(2).Items.And.All.EndsWith("Route"));
    }

    [Test]
    public void One_object_that_every_entry_refers_to_is_not_said_to_pile_up()
    {
        var (routes, only) = (new ConcurrentDictionary<int, Route>(), new Route());

        var leaks = LeaksOf(() => routes[routes.Count] = only);

        Assert.That(leaks.Single().TypeName, Does.StartWith("ConcurrentDictionary"));
    }

    private static IReadOnlyList<Leak> LeaksOf(Action trip) =>
        Diagnosis.Failures.FailureOf(() => LeakAssert.NoGrowth(trip, Briefly)).Leaks;

    private sealed class Route;
}
