using LeakCheck.Checking;
using LeakCheck.Context;
using LeakCheck.Tests.Verdict;
using LeakCheck.Tracking;

namespace LeakCheck.Tests.Options;

[NonParallelizable]
public class SuiteDefaultTests
{
    private const string Variable = "LEAKCHECK_TIMEOUT";

    private static readonly KnownLeak Kept = new("Publisher.Kept", "the suite knows");
    private static readonly KnownLeak Changed = new("Publisher.Changed", "the test knows");

    private readonly string? machines = Environment.GetEnvironmentVariable(Variable);

    [SetUp]
    [TearDown]
    public void Start_from_nothing()
    {
        LeakOptions.Default = new LeakOptions();
        Environment.SetEnvironmentVariable(Variable, null);
    }

    [OneTimeTearDown]
    public void Restore_the_machines_timeout() => Environment.SetEnvironmentVariable(Variable, machines);

    [Test]
    public void An_assertions_options_replace_only_what_they_set()
    {
        Action suites = () => { }, own = () => { };
        LeakOptions.Default = new() { Timeout = TimeSpan.FromSeconds(7), Pump = suites, MaxRoundTrips = 99 };

        var inherited = InEffect(new LeakOptions { KnownLeaks = [Kept] });
        var replaced = InEffect(new() { Timeout = TimeSpan.FromSeconds(1), Pump = own, MaxRoundTrips = 4096 });

        Assert.That((inherited.Timeout.Seconds, inherited.Pump, inherited.MaxRoundTrips), Is.EqualTo((7, suites, 99)));
        Assert.That((replaced.Timeout.Seconds, replaced.Pump, replaced.MaxRoundTrips), Is.EqualTo((1, own, 4096)));
    }

    [Test]
    public void Known_leaks_add_up()
    {
        var (page, publisher) = (new Page(), new Publisher());
        publisher.Kept = page;
        publisher.Changed += page.OnChanged;
        LeakOptions.Default = Expect.AtOnce with { KnownLeaks = [Kept] };

        Assert.That(Expect.Leak(() => LeakAssert.Collected(page)).IsKnown, Is.False);
        LeakAssert.Collected(page, new LeakOptions { KnownLeaks = [Changed] });
        GC.KeepAlive(publisher);
    }

    [Test]
    public void The_suites_pump_runs_in_every_kind_of_check()
    {
        using var anchor = new Anchor();
        var probe = CallbackProbe.For<Action>();
        Action[] checks =
        [
            () => LeakAssert.CollectedAfter(() => anchor.Held = new Page()),
            () => LeakAssert.NoInstances<Sought>(),
            () => probe.AssertReleased(),
            () => EndTestThatLeaves(anchor),
        ];

        foreach (var check in checks)
        {
            Expect.Apart(() => anchor.Held = new object[] { new Sought(), probe.Callback });
            LeakOptions.Default = Expect.AtOnce;
            Assert.Throws<LeakException>(() => check());

            LeakOptions.Default = Expect.AtOnce with { Pump = () => anchor.Held = null };
            check();
        }
    }

    [Test]
    public void The_suites_known_leaks_cover_an_attribute()
    {
        using var anchor = new Anchor();
        LeakOptions.Default = new() { KnownLeaks = [new KnownLeak("Anchor.Live", "the suite knows")] };

        Assert.That(EndTestThatLeaves(anchor), Has.One.Contains("the suite knows"));
    }

    [Test]
    public void The_defaults_cannot_be_null() =>
        Assert.That(() => LeakOptions.Default = null!, Throws.ArgumentNullException);

    [TestCase("2.5", 1000, 2500)]
    [TestCase(" 10 ", 50, 10_000)]
    [TestCase("2", 5000, 5000)]
    [TestCase("10", 0, 0)]
    [TestCase("", 1000, 1000)]
    [SetCulture("de-DE")]
    public void The_variable_raises_any_timeout_but_zero(string value, int given, int expected)
    {
        Environment.SetEnvironmentVariable(Variable, value);

        var options = InEffect(new LeakOptions { Timeout = TimeSpan.FromMilliseconds(given) });

        Assert.That(options.Timeout.TotalMilliseconds, Is.EqualTo(expected));
    }

    [Test]
    public void A_bad_value_fails_even_a_check_with_no_leak([Values("5s", "-1", "2,5", "NaN", "30000")] string value)
    {
        Environment.SetEnvironmentVariable(Variable, value);

        var error = Assert.Throws<InspectionException>(() => LeakAssert.CollectedAfter(() => new Page()));

        Assert.That(error.Message, Does.StartWith($"{Variable} is \"{value}\", which is not a number of seconds"));
    }

    private static LeakOptions InEffect(LeakOptions given) => new CheckRun(new CheckSite("", null, 0)).Options(given);

    /// <summary>Returns what the test's output was told.</summary>
    private static List<string> EndTestThatLeaves(Anchor anchor)
    {
        var output = new List<string>();
        var plan = new TestPlan(typeof(Detected).GetMethod(nameof(Detected.Method))!, typeof(Detected), []);
        var lifetime = new TestLifetime(nameof(Detected), plan, runsAlone: false, output.Add);
        lifetime.BeforeMethod(null);
        Expect.Apart(() => anchor.Held = Leaks.Track(new Page()));
        lifetime.AfterMethod(passed: true);
        try
        {
            lifetime.End(passed: true);
        }
        finally
        {
            RunningTest.Current = null;
        }

        return output;
    }

    private sealed class Sought;

    private static class Detected
    {
        [Detect]
        public static void Method()
        {
        }
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class DetectAttribute : Attribute, IDetectLeaks
    {
        public IReadOnlyList<Type> Types => [];
    }
}
