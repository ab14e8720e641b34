namespace LeakCheck.Tests.Verdict;

[Category("Verdict")]
public class BadInputTests
{
    [Test]
    public void Null_is_refused() => Assert.That(() => LeakAssert.Collected(null!), Throws.ArgumentNullException.With.Message.Contain("Pass the object itself"));

    [Test]
    public void A_boxed_value_is_refused() => Assert.That(() => LeakAssert.Collected(42), Throws.ArgumentException.With.Message.Contain("box"));

    [Test]
    public void A_string_literal_is_refused_and_a_built_string_is_judged()
    {
        Assert.That(() => LeakAssert.Collected("literal"), Throws.ArgumentException.With.Message.Contain("never"));
        LeakAssert.Collected(new string('x', 20));
    }

    [Test]
    public void A_type_is_refused() => Assert.That(() => LeakAssert.Collected(typeof(Page)), Throws.ArgumentException.With.Message.Contain("never"));

    [Test]
    public void An_async_scenario_is_sent_to_CollectedAfterAsync() => Assert.That(
        () => LeakAssert.CollectedAfter(async () =>
        {
            await Task.Yield();
            return new Page();
        }),
        Throws.ArgumentException.With.Message.Contain("CollectedAfterAsync"));

    [Test]
    public void A_scenario_that_returns_null_is_refused()
    {
        Assert.That(() => LeakAssert.CollectedAfter<Page>(() => null!), Throws.ArgumentException.With.Message.Contain("returned null"));
        Assert.That(() => LeakAssert.CollectedAfterAsync(() => Task.FromResult<Page>(null!)), Throws.ArgumentException.With.Message.Contain("returned null"));
    }

    [Test]
    public void An_exception_from_a_scenario_arrives_unchanged()
    {
        var thrown = new FormatException();
        Assert.That(() => LeakAssert.CollectedAfter<Page>(() => throw thrown), Throws.Exception.SameAs(thrown));
        Assert.That(() => LeakAssert.CollectedAfterAsync(() => Task.FromException<Page>(thrown)), Throws.Exception.SameAs(thrown));
    }

    [Test]
    public void An_empty_collection_or_a_null_element_is_refused()
    {
        Assert.That(() => LeakAssert.AllCollected([]), Throws.ArgumentException.With.Message.Contain("would prove nothing"));
        Assert.That(() => LeakAssert.AllCollected([new Page(), null!]), Throws.ArgumentNullException.With.Message.Contain("subjects[1]"));
    }

    [Test]
    public void A_negative_timeout_is_refused() =>
        Assert.That(() => new LeakOptions { Timeout = TimeSpan.FromSeconds(-1) }, Throws.TypeOf<ArgumentOutOfRangeException>());
}
