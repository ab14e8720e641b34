namespace LeakCheck.Fixtures.Tests;

/// <summary>The catalogue's tests are only as strict as its expectations.</summary>
public class ExpectationTests
{
    private LeakException failure = null!;

    [OneTimeSetUp]
    public async Task Leak_through_a_static_event() =>
        failure = (await Scenario.All.Single(scenario => scenario.Name == "static-event").Variants[0].RunAsync()).Failure!;

    [Test]
    public void The_right_kind_and_reference_are_no_surprise() =>
        Assert.That(new FailsAttribute(LeakKind.StaticEvent, "Connectivity.Changed").Judge(failure), Is.Null);

    [TestCase(LeakKind.Timer, "Connectivity.Changed")]
    [TestCase(LeakKind.StaticEvent, "Connectivity.Lost")]
    public void Another_kind_or_reference_is_a_surprise(LeakKind kind, string blamed) => Assert.That(
        new FailsAttribute(kind, blamed).Judge(failure),
        Is.EqualTo($"it should fail with {kind} at {blamed}, and failed with StaticEvent at Connectivity.Changed"));

    [Test]
    public void Other_words_are_a_surprise() => Assert.That(new FailsSayingAttribute("called twice").Judge(failure), Does.EndWith("said something else"));

    [Test]
    public void A_failure_of_what_should_pass_is_a_surprise() => Assert.That(new PassesAttribute().Judge(failure), Does.StartWith("it should pass"));

    [Test]
    public void A_pass_of_what_should_fail_is_a_surprise()
    {
        Assert.That(new FailsAttribute(LeakKind.Timer, "Timer").Judge(null), Does.EndWith("and passed"));
        Assert.That(new FailsSayingAttribute("called twice").Judge(null), Does.EndWith("and passed"));
    }
}
