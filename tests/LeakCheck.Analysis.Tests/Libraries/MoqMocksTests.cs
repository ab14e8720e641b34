using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;
using Moq;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class MoqMocksTests : HeapTest
{
    [Test]
    public void Moq_records_arguments()
    {
        var page = new Page();
        var navigator = App.Keep(new Mock<INavigator>());
        navigator.Object.Show(page);
        AssertLeaks(page, LeakKind.MockRecording, """
            `page` (Page) is still alive: it is kept by Moq, which remembers a mock's calls with their arguments.

              static App.State   Mock<INavigator>
              └─ recorded call   Page (keeps # alive) ← cut here

            Fix: the code under test may be innocent. Before the check, call mock.Invocations.Clear().
                 Or use a spy from LeakCheck.Spies, which keeps no arguments.
            Leak de25a81b
            """);

        navigator.Invocations.Clear();
        AssertReleased(page);
    }

    [Test]
    public void Moq_records_a_handler_that_was_removed()
    {
        var page = new Page();
        var navigator = App.Keep(new Mock<INavigator>());
        navigator.Object.Navigated += page.OnChanged;
        navigator.Object.Navigated -= page.OnChanged;
        AssertLeaks(page, LeakKind.MockRecording, """
            `page` (Page) is still alive: it is kept by Moq, which remembers a mock's calls with their arguments.

              static App.State              Mock<INavigator>
              └─ recorded call              ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: the code under test may be innocent. Before the check, call mock.Invocations.Clear().
                 Or use a spy from LeakCheck.Spies, which keeps no arguments.
            Leak 7e243a54
            """);

        navigator.Invocations.Clear();
        AssertReleased(page);
    }

    [Test]
    public void A_handler_that_is_still_subscribed_to_a_mock_is_not_excused()
    {
        var page = new Page();
        var navigator = App.Keep(new Mock<INavigator>());
        navigator.Object.Navigated += page.OnChanged;
        navigator.Invocations.Clear();
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to an event of a mock.

              static App.State              Mock<INavigator>
              └─ event of the mock          MoqMocksTests.cs:# ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
                 The += is at MoqMocksTests.cs:#, in MoqMocksTests.A_handler_that_is_still_subscribed_to_a_mock_is_not_excused.
                 The -= at MoqMocksTests.cs:#, in MoqMocksTests.A_handler_that_is_still_subscribed_to_a_mock_is_not_excused,
                 has not undone it.
            Leak f9c08ae4
            """);

        navigator.Object.Navigated -= page.OnChanged;
        navigator.Invocations.Clear();
        AssertReleased(page);
    }

    [Test]
    public void A_set_up_of_Moq_takes_a_reset()
    {
        var page = new Page();
        var navigator = App.Keep(new Mock<INavigator>());
        navigator.Setup(mock => mock.Current).Returns(page);
        AssertLeaks(page, LeakKind.MockRecording, """
            `page` (Page) is still alive: it is kept by Moq, which remembers what a mock was set up with.

              static App.State        Mock<INavigator>
              └─ set-up of the mock   Page (keeps # alive) ← cut here

            Fix: the code under test may be innocent. Before the check, call mock.Reset().
            Leak 431d2ac5
            """);

        navigator.Reset();
        AssertReleased(page);
    }

    [Test]
    public void A_call_on_an_inner_mock_is_no_set_up()
    {
        var page = new Page();
        var host = App.Keep(new Mock<INavigatorHost> { DefaultValue = DefaultValue.Mock });
        var inner = host.Object.Navigator;
        inner.Show(page);
        host.Invocations.Clear();
        AssertLeaks(page, LeakKind.MockRecording, """
            `page` (Page) is still alive: it is kept by Moq, which remembers an inner mock's calls with their arguments.

              static App.State                    Mock<INavigatorHost>
              └─ call recorded by an inner mock   Page (keeps # alive) ← cut here

            Fix: the code under test may be innocent. Before the check, call Mock.Get(inner).Invocations.Clear().
                 The inner mock is the one that another mock returned, and has its own calls.
            Leak 431d2ac5
            """);

        Mock.Get(inner).Invocations.Clear();
        AssertReleased(page);
    }

    [Test]
    public void A_set_up_of_an_inner_mock_is_still_one()
    {
        var page = new Page();
        var host = App.Keep(new Mock<INavigatorHost>());
        host.Setup(mock => mock.Navigator.Current).Returns(page);
        Assert.That(LeakOf(page).Advice, Does.Contain("mock.Reset()"));

        host.Reset();
        AssertReleased(page);
    }
}
