using Moq;

namespace LeakCheck.Manual.Tests.Examples;

internal sealed class Mocks
{
    [Test]
    public void A_recorded_call()
    {
        var history = new Mock<IHistory>();
        var page = new Page();
        page.Visit(history.Object);
        LeakAssert.Retained(page);    // passes: the mock holds it
        history.Invocations.Clear();
        LeakAssert.Collected(page);   // passes
    }

    [Test, Fails]
    public void A_mocked_publisher()
    {
        var settings = new Mock<ISettings>();
        var page = new Page();
        page.Follow(settings.Object);
        settings.Invocations.Clear();
        LeakAssert.Collected(page);   // fails: it is still subscribed
    }

    [Test]
    public void A_spy()
    {
        var settings = Spy.Fake<ISettings>();
        var page = new Page();
        page.Follow(settings);
        page.Leave(settings);
        LeakAssert.Collected(page);   // passes
    }
}
