using System.Collections.Concurrent;
using System.Reflection;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class ConcurrentBagsTests : AdviceTest
{
    [Test]
    public void An_item_that_a_thread_holds_is_in_a_bag_and_not_in_a_thread_local()
    {
        var page = new Page();
        var bag = new ConcurrentBag<Page> { page };
        KeepAsThreadWould(bag);

        AssertAdvised(page, LeakKind.StaticCollection, "is in a ConcurrentBag", "Clear");
        Assert.That(LeakOf(page).Advice, Does.Contain("The call to Add is at ConcurrentBagsTests.cs"));
        bag.Clear();
        AssertReleased(page);
    }

    [Test]
    public void A_bag_in_a_member_goes_by_that_member()
    {
        var page = new Page();
        App.Keep(new ConcurrentBag<Page> { page });

        Assert.That(Blamed(LeakOf(page)), Is.EqualTo(["App.State"]));
    }

    [Test]
    public void A_packages_own_bag_is_not_for_the_user_to_empty()
    {
        var (page, registry) = (new Page(), Prometheus.Metrics.NewCustomRegistry());
        registry.AddBeforeCollectCallback(page.Refresh);
        KeepAsThreadWould(PrivateField(registry, "_beforeCollectCallbacks"));

        var advice = LeakOf(page).Advice;
        Assert.That(advice, Does.StartWith("let the callback hold the Page weakly"));
        Assert.That(advice, Does.Contain("inside Prometheus"));
        Assert.That(advice, Does.Contain("AddBeforeCollectCallback is at ConcurrentBagsTests.cs"));
    }

    [Test]
    public void Nor_is_one_in_which_a_container_keeps_what_it_made()
    {
        using var container = new Lamar.Container(registry => registry.For<Page>().Use<Page>());
        var page = container.GetInstance<Page>();
        KeepAsThreadWould(container.Disposables);

        var advice = LeakOf(page).Advice;
        Assert.That(advice, Does.Contain("from a scope").And.Contain("GetInstance is at ConcurrentBagsTests.cs"));
    }

    /// <summary>These heaps have no threads, so the bag's own ThreadLocal stands in for one.</summary>
    private static void KeepAsThreadWould(object bag) => App.Keep(PrivateField(bag, "_locals"));

    private static object PrivateField(object owner, string name) =>
        owner.GetType().GetField(name, BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(owner)!;
}
