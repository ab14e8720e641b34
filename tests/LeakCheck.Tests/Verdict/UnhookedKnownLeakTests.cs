namespace LeakCheck.Tests.Verdict;

/// <summary>This project has only the core package, so no hook tells a check about the test's attributes.</summary>
[Category("Verdict")]
public class UnhookedKnownLeakTests
{
    private readonly Publisher publisher = new();

    [Test]
    [KnownLeak("Publisher.Changed", "It never unsubscribes.")]
    public async Task The_attribute_on_a_test_applies_to_every_kind_of_check()
    {
        LeakAssert.Collected(Subscribed());
        await LeakAssert.CollectedAsync(Subscribed());
        LeakAssert.CollectedAfter(Subscribed);
        await LeakAssert.CollectedAfterAsync(async () =>
        {
            await Task.Delay(5);
            return Subscribed();
        });
        LeakAssert.NotRetainedBy(publisher, Subscribed());
    }

    [Test]
    [KnownLeak("Publisher.Changed", "It never unsubscribes.")]
    public void It_excuses_no_other_holder()
    {
        var page = Subscribed();
        using var anchor = new Anchor(page);
        Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));
    }

    [Test]
    public void It_does_not_apply_to_another_test() => Expect.Leak(() => LeakAssert.Collected(Subscribed(), Expect.AtOnce));

    [Test]
    [KnownLeak("Publisher.Renamed", "It was renamed.")]
    public void One_that_names_no_member_is_refused() =>
        Assert.That(() => LeakAssert.Collected(new Page()), Throws.ArgumentException.With.Message.Contain("names no member"));

    [Test]
    [KnownLeak("Publisher.Changed", "It never unsubscribes.")]
    public async Task A_failure_says_so_when_the_test_was_out_of_sight()
    {
        var failure = await Task.Factory.StartNew(
            () => Assert.Throws<LeakException>(() => LeakAssert.CollectedAfter(Subscribed, Expect.AtOnce)),
            TaskCreationOptions.LongRunning);
        Assert.That(failure!.Message, Does.Contain("[KnownLeak] on it could not apply"));
    }

    private Page Subscribed()
    {
        var page = new Page();
        publisher.Changed += page.OnChanged;
        return page;
    }

    [KnownLeak("Publisher.Changed", "It never unsubscribes.")]
    public class OnTheClass
    {
        private readonly Publisher publisher = new();

        [Test]
        [Category("Verdict")]
        public async Task It_applies_in_a_lambda_on_another_thread()
        {
            var page = new Page();
            publisher.Changed += page.OnChanged;
            await Task.Run(() => LeakAssert.Collected(page));
        }
    }
}
