using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;
using NSubstitute;
using NSubstitute.ClearExtensions;
using NSubstitute.Core;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class NSubstituteMocksTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [typeof(SubstitutionContext)];

    [Test]
    public void NSubstitute_records_arguments()
    {
        var page = new Page();
        var navigator = App.Keep(Substitute.For<INavigator>());
        navigator.Show(page);
        AssertLeaks(page, LeakKind.MockRecording, """
            `page` (Page) is still alive: it is kept by NSubstitute, which remembers a mock's calls with their arguments.

              static SubstitutionContext.Current   SubstitutionContext
              └─ recorded call                     Page (keeps # alive) ← cut here

            Fix: the code under test may be innocent. Before the check,
                 call ClearReceivedCalls() and then any member of a substitute, since each thread remembers its last call.
                 Or use a spy from LeakCheck.Spies, which keeps no arguments.
            Leak de25a81b
            """);

        navigator.ClearReceivedCalls();
        navigator.Show(new object());
        AssertReleased(page);
    }

    [Test]
    public void A_set_up_of_NSubstitute_takes_a_reset()
    {
        var page = new Page();
        var navigator = App.Keep(Substitute.For<INavigator>());
        navigator.Current.Returns(page);
        Assert.That(LeakOf(page).Advice, Does.Contain("ClearSubstitute()"));

        navigator.ClearSubstitute();
        AssertReleased(page);
    }

    [Test]
    public void A_call_on_an_inner_substitute_is_cleared_there()
    {
        var page = new Page();
        var host = App.Keep(Substitute.For<INavigatorHost>());
        var inner = host.Navigator;
        inner.Show(page);
        Substitute.For<INavigator>().Show(new object());
        Assert.That(LeakOf(page).Advice, Does.Contain("inner.ClearReceivedCalls()"));

        inner.ClearReceivedCalls();
        inner.Show(new object());
        AssertReleased(page);
    }
}
