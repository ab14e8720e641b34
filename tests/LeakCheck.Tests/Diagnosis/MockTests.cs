using FakeItEasy;
using Moq;
using NSubstitute;
using NSubstitute.ClearExtensions;
using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public interface INavigator
{
    event EventHandler Navigated;

    object Current { get; }

    void Show(object page);
}

public class MockTests : DiagnosisTest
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

            Fix: the code under test may be innocent. Before the check, call mock.Invocations.Clear(). Or use a spy from LeakCheck.Spies, which keeps no arguments.
            Leak de25a81b
            """);

        navigator.Invocations.Clear();
        LeakAssert.Collected(page);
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

            Fix: the code under test may be innocent. Before the check, call mock.Invocations.Clear(). Or use a spy from LeakCheck.Spies, which keeps no arguments.
            Leak 7e243a54
            """);

        navigator.Invocations.Clear();
        LeakAssert.Collected(page);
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
              └─ event of the mock          ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
            Leak f9c08ae4
            """);

        navigator.Object.Navigated -= page.OnChanged;
        navigator.Invocations.Clear();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_set_up_of_Moq_takes_a_reset()
    {
        var page = new Page();
        var navigator = App.Keep(new Mock<INavigator>());
        Stage(() => navigator.Setup(mock => mock.Current).Returns(page));
        AssertLeaks(page, LeakKind.MockRecording, """
            `page` (Page) is still alive: it is kept by Moq, which remembers what a mock was set up with.

              static App.State        Mock<INavigator>
              └─ set-up of the mock   Page (keeps # alive) ← cut here

            Fix: the code under test may be innocent. Before the check, call mock.Reset().
            Leak 431d2ac5
            """);

        navigator.Reset();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_set_up_of_NSubstitute_takes_a_reset()
    {
        var page = new Page();
        var navigator = App.Keep(Substitute.For<INavigator>());
        Stage(() => navigator.Current.Returns(page));
        Assert.That(LeakOf(page).Advice, Does.Contain("ClearSubstitute()"));

        navigator.ClearSubstitute();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_set_up_of_FakeItEasy_takes_a_reset()
    {
        var page = new Page();
        var navigator = App.Keep(A.Fake<INavigator>());
        Stage(() => A.CallTo(() => navigator.Current).Returns(page));
        Assert.That(LeakOf(page).Advice, Does.Contain("Fake.Reset(fake)"));

        Fake.Reset(navigator);
        LeakAssert.Collected(page);
    }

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

            Fix: the code under test may be innocent. Before the check, call ClearReceivedCalls() and then any member of a substitute, since each thread remembers its last call. Or use a spy from LeakCheck.Spies, which keeps no arguments.
            Leak de25a81b
            """);

        navigator.ClearReceivedCalls();
        navigator.Show(new object());
        LeakAssert.Collected(page);
    }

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

            Fix: the code under test may be innocent. Before the check, call Fake.ClearRecordedCalls(fake). Or use a spy from LeakCheck.Spies, which keeps no arguments.
            Leak de25a81b
            """);

        Fake.ClearRecordedCalls(navigator);
        LeakAssert.Collected(page);
    }
}
