using LeakCheck.Context;
using LeakCheck.Tracking;

namespace LeakCheck.Tests.Tracking;

/// <summary>What no framework shows in an ordinary run. LeakCheck.Packages.Tests covers the rest, under the real runners.</summary>
internal sealed class TestLifetimeTests
{
    private static readonly List<string> Calls = [];

    [SetUp]
    public void ForgetCalls() => Calls.Clear();

    [TestCase(true)]
    [TestCase(false)]
    public void Outer_observers_begin_first_and_end_last_and_learn_the_outcome(bool passed)
    {
        var lifetime = Start(nameof(Observed.Quietly));
        lifetime.BeforeMethod(null);
        lifetime.AfterMethod(passed);
        lifetime.End(passed);

        Assert.That(Calls, Is.EqualTo(new[] { "class begins", "method begins", $"method ends {passed}", $"class ends {passed}" }));
    }

    [Test]
    public void An_observers_exception_fails_a_passed_test_and_the_others_still_end()
    {
        var lifetime = Start(nameof(Observed.Objecting));
        lifetime.BeforeMethod(null);

        Assert.That(() => lifetime.AfterMethod(passed: true), Throws.InvalidOperationException.With.Message.EqualTo("method objects"));
        lifetime.End(passed: false);
        Assert.That(Calls[2..], Is.EqualTo(new[] { "method ends True", "class ends False" }));
    }

    [Test]
    public void An_observers_exception_does_not_replace_a_tests_own_failure()
    {
        var lifetime = Start(nameof(Observed.Objecting));
        lifetime.BeforeMethod(null);

        Assert.That(() => lifetime.AfterMethod(passed: false), Throws.Nothing);
        lifetime.End(passed: false);
    }

    [Test]
    public void A_test_that_was_abandoned_ends_its_observers_once()
    {
        var lifetime = Start(nameof(Observed.Quietly));
        lifetime.BeforeMethod(null);
        lifetime.End(passed: false);
        lifetime.AfterMethod(passed: true);

        Assert.That(Calls[2..], Is.EqualTo(new[] { "method ends False", "class ends False" }));
    }

    [Test]
    public void A_test_whose_method_the_hook_never_saw_does_not_pass()
    {
        var lifetime = Start(nameof(Observed.Quietly));

        Assert.That(() => lifetime.End(passed: true), Throws.TypeOf<InspectionException>().With.Message.Contains("did not show LeakCheck the test method"));
    }

    private static TestLifetime Start(string method) =>
        new(method, new TestPlan(typeof(Observed).GetMethod(method)!, typeof(Observed), []), runsAlone: false, Calls.Add);

    [Observer("class")]
    private static class Observed
    {
        [Observer("method")]
        public static void Quietly()
        {
        }

        [Observer("method", Objects = true)]
        public static void Objecting()
        {
        }
    }

    [AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
    private sealed class ObserverAttribute(string name) : Attribute, ITestMethodObserver
    {
        public bool Objects { get; set; }

        public void BeforeMethod(RunningTest test) => Calls.Add($"{name} begins");

        public void AfterMethod(RunningTest test, bool passed)
        {
            Calls.Add($"{name} ends {passed}");
            if (Objects)
                throw new InvalidOperationException($"{name} objects");
        }
    }
}
