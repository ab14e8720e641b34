using System.Diagnostics.CodeAnalysis;
using NUnit.Framework.Constraints;

namespace LeakCheck.Tests.Verdict;

/// <summary>Every assertion takes its subjects by the same rules.</summary>
[Category("Verdict")]
public class WrapperTests
{
    private static IEnumerable<TestCaseData> Wrappers()
    {
        yield return Case("anonymous object", page => new { page, Title = "literal", Kind = typeof(Page) });
        yield return Case("Tuple", page => Tuple.Create(new Page(), page));
        yield return Case("value tuple", page => (1, page));
        yield return Case("long value tuple", page => (1, 2, 3, 4, 5, 6, 7, 8, page));
        yield return Case("one inside another", page => new { Inner = (new { page }, 2) });

        static TestCaseData Case(string name, Func<Page, object> wrap) => new TestCaseData(wrap).SetArgDisplayNames(name);
    }

    [TestCaseSource(nameof(Wrappers))]
    public async Task The_members_are_checked(Func<Page, object> wrap)
    {
        var (page, holder) = (new Page(), new Publisher());
        using var anchor = new Anchor(holder);
        holder.Kept = page;
        Assert.That(Expect.Leak(() => LeakAssert.Collected(wrap(page), Expect.AtOnce)).TypeName, Is.EqualTo("Page"));
        await Expect.LeakAsync(LeakAssert.CollectedAsync(wrap(page), Expect.AtOnce));
        Expect.Leak(() => LeakAssert.AllCollected([wrap(page)], Expect.AtOnce));
        Expect.Leak(() => LeakAssert.NotRetainedBy(holder, wrap(page)));
        Expect.Leak(() => LeakAssert.DoesNotCapture(holder.Raise, wrap(page)));

        holder.Kept = null;
        LeakAssert.Collected(wrap(page));
        await LeakAssert.CollectedAsync(wrap(page));
        LeakAssert.AllCollected([wrap(page)]);
        LeakAssert.NotRetainedBy(holder, wrap(page));
        LeakAssert.DoesNotCapture(holder.Raise, wrap(page));
    }

    [TestCaseSource(nameof(Wrappers))]
    public void The_members_that_a_scenario_returns_are_checked(Func<Page, object> wrap)
    {
        using var anchor = new Anchor();
        LeakAssert.CollectedAfter(() => wrap(new Page()));
        Expect.Leak(() => LeakAssert.CollectedAfter(() => wrap((Page)(anchor.Held = new Page())), Expect.AtOnce));
    }

    [Test]
    public void A_member_goes_by_the_name_that_the_test_wrote()
    {
        var (first, second) = (new Page(), new Page());
        using var anchor = new Anchor(second);
        Assert.That(Expect.Leak(() => LeakAssert.Collected((first, second), Expect.AtOnce)).Name, Is.EqualTo("second"));
        Assert.That(Expect.Leak(() => LeakAssert.Collected(new { first, second }, Expect.AtOnce)).Name, Is.EqualTo("second"));
        var leak = Expect.Leak(() => LeakAssert.CollectedAfter(() => (new Page(), anchor.Held = new Page()), Expect.AtOnce));
        Assert.That(leak.Name, Is.EqualTo("Item2"));
    }

    [Test]
    public void Each_member_must_be_retained()
    {
        var (first, second) = (new Page(), new Page());
        using var anchor = new Anchor(first);
        var failure = Assert.Throws<LeakException>(() => LeakAssert.Retained(new { first, second }));
        Assert.That(failure!.Message, Does.StartWith("`second` (Page) is not retained"));
        first.Content = second;
        Assert.That(LeakAssert.Retained(new { first, second }).Name, Is.EqualTo("first"));
    }

    [Test]
    public void A_cycle_is_looked_for_in_each_member()
    {
        var (first, second) = (new Page(), new Page());
        LeakAssert.NoRetainCycle((first, second));
        second.Content = second;
        Assert.That(Expect.Leak(() => LeakAssert.NoRetainCycle((first, second))).Name, Is.EqualTo("second"));
    }

    [Test]
    public void A_tuple_that_is_kept_is_a_leak_itself()
    {
        var pair = Tuple.Create(new Page(), 1);
        using var anchor = new Anchor(pair);
        Assert.That(Expect.Leak(() => LeakAssert.Collected(pair, Expect.AtOnce)).Name, Is.EqualTo("pair"));
    }

    [Test]
    [SuppressMessage("Reliability", "LEAK202", Justification = "It shows that such a check passes.")]
    public void A_collection_or_a_task_is_a_subject_in_its_own_right()
    {
        var page = new Page();
        using var anchor = new Anchor(page);
        LeakAssert.Collected(new List<Page> { page });
        LeakAssert.Collected(Task.FromResult(page));
    }

    [Test]
    public void A_lambda_or_method_written_as_the_argument_is_refused()
    {
        var page = new Page();
        var refused = Refusal("LeakAssert.CollectedAfter");
        Assert.That(() => LeakAssert.Collected(() => page), refused);
        Assert.That(() => LeakAssert.Collected(static () => new Page()), refused);
        Assert.That(() => LeakAssert.Collected((Func<int, Page>)(_ => page)), refused);
        Assert.That(() => LeakAssert.Collected(new Func<Page>(delegate { return page; })), refused);
        Assert.That(() => LeakAssert.CollectedAsync(async () => await page.SaveAsync()), refused);
#pragma warning disable CS8974 // The compiler's warning is easily missed.
        Assert.That(() => LeakAssert.Collected(Open), refused);
#pragma warning restore CS8974

        Page Open() => page;
    }

    [Test]
    public void A_delegate_in_a_variable_or_from_a_call_is_judged()
    {
        var page = new Page();
        Func<Page> read = () => page;
        LeakAssert.Collected(read);
        LeakAssert.Collected(Same(() => page));
        using var anchor = new Anchor(read);
        Expect.Leak(() => LeakAssert.Collected(read, Expect.AtOnce));

        static Func<Page> Same(Func<Page> callback) => callback;
    }

    [Test]
    public void A_delegate_that_the_compiler_keeps_is_refused_but_can_be_looked_for()
    {
        var (publisher, refused) = (new Publisher(), Refusal("captures nothing"));
        EventHandler lambda = (_, _) => { };
        EventHandler group = Ignore;
        Assert.That(() => LeakAssert.Collected(lambda), refused);
        Assert.That(() => LeakAssert.Collected(group), refused);
        LeakAssert.NotRetainedBy(publisher, lambda);
        publisher.Changed += lambda;
        Expect.Leak(() => LeakAssert.NotRetainedBy(publisher, lambda));

        static void Ignore(object? sender, EventArgs e)
        {
        }
    }

    private static ReusableConstraint Refusal(string text) => new(Throws.ArgumentException.With.Message.Contain(text));
}
