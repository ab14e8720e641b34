using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Spies;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class SpiesTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots =>
        [typeof(Spy).Assembly.GetType("LeakCheck.Spies.SubscriptionSite", throwOnError: true)!];

    [Test]
    public void A_spy_is_shown_as_the_event_that_it_stands_in_for()
    {
        var page = new Page();
        var navigator = App.Keep(Spy.Fake<INavigator>());
        navigator.Navigated += page.OnChanged;
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to INavigator.Navigated.

              static App.State              INavigator
              └─ event Navigated            SpiesTests.cs:# ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
                 The += is at SpiesTests.cs:#, in SpiesTests.A_spy_is_shown_as_the_event_that_it_stands_in_for.
                 The -= at SpiesTests.cs:#, in SpiesTests.A_spy_is_shown_as_the_event_that_it_stands_in_for, has not undone it.
            Leak a3f63211
            """);

        navigator.Navigated -= page.OnChanged;
        AssertReleased(page);
    }
}
