using System.Globalization;
using LeakCheck.Sweeping;
using LeakCheck.Tests.Verdict;
using LeakCheck.Tracking;

namespace LeakCheck.Benchmarks;

/// <summary>What a sweep adds to a clean test, in classes of 20 tests, after one test has leaked a running timer.</summary>
[Category("Benchmark")]
internal sealed class SweepBenchmark
{
    private const int TestsInClass = 20;

    private static readonly Publisher Settings = new();

    private readonly Page page = new();
    private object fixture = new();
    private int run;

    /// <summary>A tenth of the run. <c>SWEEP_TESTS</c> makes the run shorter than 10,000 tests.</summary>
    private static int Tenth =>
        int.Parse(Environment.GetEnvironmentVariable("SWEEP_TESTS") ?? "10000", CultureInfo.InvariantCulture) / 10;

    [TearDown]
    public void EndRun() => Assert.That(RunEnd.Conclude(), Is.Null);

    [Test]
    public void Clean_tests()
    {
        var timer = new WeakReference<System.Timers.Timer?>(null);
        Assert.Throws<LeakException>(() => Swept(() => timer.SetTarget(Ticking(new Page()))));
        Measure.SideBySide(100, Clean, Collected);

        var first = InTurns();
        for (var i = 0; i < 8 * Tenth; i++)
            Clean();
        var last = InTurns();

        Measure.Show($"sweep, first {Tenth:N0} clean tests: {first.Sweep:0.0} ms each; passing Collected {first.Check:0.0} ms; {first.Sweep / first.Check:0.00} times as long");
        Measure.Show($"sweep, last {Tenth:N0} of {10 * Tenth:N0}: {last.Sweep:0.0} ms each; passing Collected {last.Check:0.0} ms; {last.Sweep / last.Check:0.00} times as long");
        Assert.That(timer.TryGetTarget(out var running), Is.True);
        running?.Dispose();
    }

    private static System.Timers.Timer Ticking(Page owner)
    {
        var timer = new System.Timers.Timer(TimeSpan.FromHours(1));
        timer.Elapsed += (_, _) => GC.KeepAlive(owner);
        timer.Start();
        return timer;
    }

    /// <summary>Means, since the look before each class is part of the cost.</summary>
    private (double Sweep, double Check) InTurns()
    {
        var times = Enumerable.Range(0, Tenth).Select(_ => (Measure.Milliseconds(Clean), Measure.Milliseconds(Collected))).ToList();
        return (times.Average(pair => pair.Item1), times.Average(pair => pair.Item2));
    }

    private void Collected() => LeakAssert.Collected(page);

    private void Clean() => Swept(() =>
    {
        var own = new Page();
        Settings.Changed += own.OnChanged;
        Settings.Changed -= own.OnChanged;
    });

    /// <summary>All that a hook does for a swept test.</summary>
    [SweepForLeaks]
    private void Swept(Action body)
    {
        if (++run % TestsInClass == 0)
            fixture = new object();

        var plan = new TestPlan(((Action<Action>)Swept).Method, typeof(SweepBenchmark), []);
        var lifetime = new TestLifetime(nameof(Swept), plan, runsAlone: true, _ => { }, fixture);
        lifetime.BeforeMethod(fixture);
        Expect.Apart(body);
        lifetime.AfterMethod(passed: true);
        lifetime.End(passed: true);
    }
}
