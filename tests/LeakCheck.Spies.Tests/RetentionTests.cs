namespace LeakCheck.Spies.Tests;

public class RetentionTests(SpyKind kind) : EverySpy(kind)
{
    [Test]
    public void A_spy_holds_a_subscriber()
    {
        var settings = NewSpy();

        Assert.That(() => LeakAssert.CollectedAfter(() => new Editor(settings).Open(), NoWait), Throws.TypeOf<LeakException>());
    }

    [Test]
    public void A_spy_lets_go_of_a_subscriber_that_left()
    {
        var settings = NewSpy();

        LeakAssert.CollectedAfter(() => new Editor(settings).Open().Close());
    }

    [Test]
    public void A_spy_does_not_hold_the_handler_of_a_removal_that_missed()
    {
        var settings = NewSpy();
        new Editor(settings).Open();

        LeakAssert.CollectedAfter(() => new Editor(settings).CloseWithLambda());
    }

    [Test]
    public void A_spy_keeps_no_arguments_of_calls_or_of_raised_events()
    {
        var settings = NewSpy();
        new Editor(settings).Open();

        LeakAssert.CollectedAfter(() =>
        {
            var document = new object();
            settings.Save(document);
            Spy.Raise(settings, "Changed", document, EventArgs.Empty);
            return document;
        });
    }

    [Test]
    public void A_spy_is_collected_with_its_subscribers() => LeakAssert.CollectedAfter(() => new Editor(NewSpy()).Open());

    [Test]
    public void A_kept_failure_holds_no_subscriber()
    {
        LeakException? failure = null;
        LeakAssert.CollectedAfter(() =>
        {
            var settings = NewSpy();
            var editor = new Editor(settings).Open();
            failure = Assert.Throws<LeakException>(() => Spy.AssertNoSubscriptions(settings));
            return editor;
        });

        Assert.That(failure, Is.Not.Null);
    }
}
