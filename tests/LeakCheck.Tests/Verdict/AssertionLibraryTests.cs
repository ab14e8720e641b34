using FakeItEasy;
using FluentAssertions;
using Moq;

namespace LeakCheck.Tests.Verdict;

/// <summary>The expression trees that mocks and assertions are given do not count. What a mock has recorded does.</summary>
[Category("Verdict")]
public class AssertionLibraryTests
{
    [Test]
    public void A_call_that_Moq_verified_counts_until_it_is_cleared()
    {
        var registry = new Mock<IRegistry>();
        var page = new RegisteringPage(registry.Object);
        registry.Verify(mock => mock.Register(page));
        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.MockRecording));
        registry.Invocations.Clear();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_call_that_FakeItEasy_verified_counts_until_it_is_cleared()
    {
        var registry = A.Fake<IRegistry>();
        Page page = new RegisteringPage(registry);
        A.CallTo(() => registry.Register(page)).MustHaveHappenedOnceExactly();
        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.MockRecording));
        Fake.ClearRecordedCalls(registry);
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_fluent_predicate_or_action_does_not_count()
    {
        var page = new Page();
        new[] { 0 }.Should().Contain(count => count == page.Changes);
        var act = page.Invoking(subject => subject.OnChanged(null, EventArgs.Empty));
        act.Should().NotThrow();
        LeakAssert.Collected(page);

        using var anchor = new Anchor(act);
        Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce));
    }
}
