using FakeItEasy;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class FakeItEasyMocksTests : HeapTest
{
    [Test]
    public void FakeItEasy_records_arguments()
    {
        var page = new Page();
        var navigator = App.Keep(A.Fake<INavigator>());
        navigator.Show(page);
        AssertLeaks(page, LeakKind.MockRecording, """
            `page` (Page) is still alive: it is kept by FakeItEasy, which remembers a mock's calls with their arguments.

              static App.State   INavigator
              └─ recorded call   Page (keeps # alive) ← cut here

            Fix: the code under test may be innocent. Before the check, call Fake.ClearRecordedCalls(fake).
                 Or use a spy from LeakCheck.Spies, which keeps no arguments.
            Leak de25a81b
            """);

        Fake.ClearRecordedCalls(navigator);
        AssertReleased(page);
    }

    [Test]
    public void A_set_up_of_FakeItEasy_takes_a_reset()
    {
        var page = new Page();
        var navigator = App.Keep(A.Fake<INavigator>());
        A.CallTo(() => navigator.Current).Returns(page);
        Assert.That(LeakOf(page).Advice, Does.Contain("Fake.Reset(fake)"));

        Fake.Reset(navigator);
        AssertReleased(page);
    }

    [Test]
    public void A_call_on_an_inner_fake_is_cleared_there()
    {
        var page = new Page();
        var inner = App.Keep(A.Fake<INavigatorHost>()).Navigator;
        inner.Show(page);
        Assert.That(LeakOf(page).Advice, Does.Contain("Fake.ClearRecordedCalls(inner)"));

        Fake.ClearRecordedCalls(inner);
        AssertReleased(page);
    }
}
