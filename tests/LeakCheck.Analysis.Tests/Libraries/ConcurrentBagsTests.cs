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

        // These heaps have no threads, so the bag's own ThreadLocal stands in for one.
        App.Keep(bag.GetType().GetField("_locals", BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(bag));

        AssertAdvised(page, LeakKind.StaticCollection, "is in a ConcurrentBag", "Clear");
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
}
