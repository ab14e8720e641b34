namespace LeakCheck.Tests.Verdict;

/// <summary>Any other object that the test holds is a holder.</summary>
[Category("Verdict")]
public class HeldByTestTests
{
    private readonly Publisher fixturePublisher = new();

    [Test]
    public void A_publisher_in_a_variable_counts_and_the_failure_does_not_suggest_hiding_it()
    {
        var (page, publisher) = (new Page(), new Publisher());
        publisher.Changed += page.OnChanged;

        var leak = Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));

        Assert.That(leak.Advice, Does.Contain("-=").And.Not.Contain("AllCollected"));
        LeakAssert.AllCollected([page, publisher]);
    }

    [Test]
    public async Task A_publisher_in_a_variable_of_an_async_test_counts()
    {
        var (page, publisher) = (new Page(), new Publisher());
        publisher.Changed += page.OnChanged;

        var leak = await Expect.LeakAsync(LeakAssert.CollectedAsync(page, Expect.AtOnce));

#if OPTIMIZED_RUNTIME_ASYNC
        Assert.That(leak.Traces[0].Steps[0].Description, Is.AnyOf("the test's variable `publisher`", "a variable of the test"));
#else
        Assert.That(leak.Traces[0].Steps[0].Description, Is.EqualTo("the test's variable `publisher`"));
#endif
        publisher.Changed -= page.OnChanged;
        await LeakAssert.CollectedAsync(page);
    }

    [Test]
    public async Task A_publisher_in_a_field_of_the_fixture_counts()
    {
        var page = new Page();
        fixturePublisher.Changed += page.OnChanged;

        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Advice, Does.Contain("-=").And.Not.Contain("AllCollected"));
        Assert.That((await Expect.LeakAsync(LeakAssert.CollectedAsync(page, Expect.AtOnce))).Traces[0].Steps[0].Description, Is.EqualTo("the test's fixture"));

        fixturePublisher.Changed -= page.OnChanged;
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_child_that_the_test_holds_keeps_its_parent()
    {
        var (parent, child) = (new Page(), new Page());
        (parent.Content, child.Content) = (child, parent);

        Assert.That(Expect.Leak(() => LeakAssert.Collected(parent, Expect.AtOnce)).Traces[0].BlamedReference, Is.EqualTo("Page.Content"));
        LeakAssert.AllCollected([parent, child]);
    }

    [Test]
    public void A_pending_task_that_only_the_test_holds_counts()
    {
        var (page, signal) = (new Page(), new TaskCompletionSource());
        _ = page.WaitAsync(signal.Task);

        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.PendingTask));
        signal.SetResult();
        LeakAssert.Collected(page);
    }

    [Test]
    public void NotRetainedBy_judges_one_holder_whatever_else_holds_the_subject()
    {
        var (page, publisher) = (new Page(), new Publisher());
        using var anchor = new Anchor(page);
        LeakAssert.NotRetainedBy(publisher, page);

        publisher.Changed += page.OnChanged;
        Assert.That(Expect.Leak(() => LeakAssert.NotRetainedBy(publisher, page)).ToString(), Does.StartWith("`page` (Page) is retained by `publisher`: it is subscribed to Publisher.Changed."));
    }

    [Test]
    public void The_owner_of_one_timer_does_not_retain_the_state_of_another()
    {
        var page = new Page();
        using var own = new Timer(_ => { }, null, TimeSpan.FromHours(1), TimeSpan.FromHours(1));
        using var other = new Timer(_ => { }, page, TimeSpan.FromHours(1), TimeSpan.FromHours(1));

        LeakAssert.NotRetainedBy(own, page);
        Assert.That(Expect.Leak(() => LeakAssert.NotRetainedBy(other, page)).Kind, Is.EqualTo(LeakKind.Timer));
    }

    [Test]
    public void Retained_returns_the_holder_and_fails_without_one()
    {
        var page = new Page();
        using var anchor = new Anchor(page);
        Assert.That(LeakAssert.Retained(page).Traces[0].ToString(), Does.Contain("Anchor.Live"));

        anchor.Held = null;
        Assert.That(() => LeakAssert.Retained(page), Throws.TypeOf<LeakException>().With.Message.StartWith("`page` (Page) is not retained"));
    }
}
