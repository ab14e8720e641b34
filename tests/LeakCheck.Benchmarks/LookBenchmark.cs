using LeakCheck.Inspection;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Benchmarks;

/// <summary>The cost of a check on the heap of an NUnit host.</summary>
[Category("Benchmark")]
[Order(1)]
internal sealed class LookBenchmark
{
    private static readonly Publisher Settings = new();

    [Test]
    [Order(1)]
    public void The_first_look_in_a_process()
    {
        var page = new Page();
        var start = Measure.KindOfStart();
        var first = Measure.Milliseconds(() => LeakAssert.Collected(page));
        var pause = Inspector.LastPause.TotalMilliseconds;
        var stockFirst = Measure.Milliseconds(() => Stock.FindPath(page));
        var stock = Measure.SideBySide(5, () => Stock.FindPath(page))[0];
        Measure.Show($"first look, {start}: {first:0} ms, paused {pause:0} ms; stock {stock:0} ms warm, {stockFirst:0} ms the first time; {stock / first:0.0} times faster than warm stock");
    }

    [Test]
    [Order(2)]
    public void A_passing_check_and_a_full_trace()
    {
        var (clean, leaked) = (new Page(), new Page());
        Settings.Changed += leaked.OnChanged;
        Measure.SideBySide(Measure.WarmUpRounds, Pass, Trace);

        var rounds = Enumerable.Range(0, 7).Select(_ => (Ours: Measure.SideBySide(9, Pass, Trace), Stock: Measure.Milliseconds(() => Stock.FindPath(leaked)))).ToList();
        var (pass, trace, stock) = (Measure.Median(rounds.Select(r => r.Ours[0])), Measure.Median(rounds.Select(r => r.Ours[1])), Measure.Median(rounds.Select(r => r.Stock)));
        Measure.Show($"passing Collected: {pass:0.0} ms, paused {Pause(Pass):0.0} ms; stock {stock:0} ms; {stock / pass:0} times faster");
        Measure.Show($"Retained with its trace: {trace:0.0} ms, paused {Pause(Trace):0.0} ms; stock {stock:0} ms; {stock / trace:0} times faster");
        Settings.Changed -= leaked.OnChanged;

        void Pass() => LeakAssert.Collected(clean);

        void Trace() => Assert.That(LeakAssert.Retained(leaked).Kind, Is.EqualTo(LeakKind.InstanceEvent));
    }

    [Test]
    [Order(3)]
    public void A_check_that_the_collector_judges()
    {
        var looks = Inspector.Looks;
        var times = Measure.SideBySide(301, () => LeakAssert.CollectedAfter(() => new Page()), Tracked, () => Assert.That(Stock.IsCollected(() => new Page())));
        Measure.Show($"passing CollectedAfter: {times[0]:0.00} ms; [DetectLeaks]: {times[1]:0.00} ms; by hand {times[2]:0.00} ms; {times[0] / times[2]:0.00} and {times[1] / times[2]:0.00} times as long");
        Assert.That(Inspector.Looks, Is.EqualTo(looks));
    }

    [Test]
    [Order(4)]
    public void A_thousand_objects()
    {
        var pages = Enumerable.Range(0, 1000).Select(_ => new Page()).ToList();
        var looks = Inspector.Looks;
        var times = Measure.SideBySide(21, () => LeakAssert.AllCollected(pages), () => LeakAssert.Collected(pages[0]));
        Measure.Show($"AllCollected of 1,000: {times[0]:0.0} ms; Collected of one: {times[1]:0.0} ms; {times[0] / times[1]:0.0} times as long");
        Assert.That(Inspector.Looks, Is.EqualTo(looks + 42));
    }

    [Test]
    [Order(5)]
    public void Memory_over_two_thousand_looks()
    {
        Measure.EndInspector();
        var page = new Page();
        var sizes = Enumerable.Range(0, 4).Select(_ =>
        {
            Measure.SideBySide(500, () => LeakAssert.Collected(page));
            return Measure.InspectorMemory();
        }).ToList();
        var heap = Measure.Megabytes(GC.GetTotalMemory(forceFullCollection: true));
        Measure.Show($"inspector after 500, 1,000, 1,500 and 2,000 looks: {string.Join(", ", sizes.Select(size => (int)size.Now))} MB, peak {sizes[^1].Peak:0} MB; heap {heap:0} MB");
    }

    private static double Pause(Action check) => Measure.Median(Enumerable.Range(0, 9).Select(_ =>
    {
        check();
        return Inspector.LastPause.TotalMilliseconds;
    }));

    /// <summary>All that a hook does for a test with <c>[DetectLeaks]</c>.</summary>
    [DetectLeaks]
    private static void Tracked()
    {
        var plan = new Tracking.TestPlan(((Action)Tracked).Method, typeof(LookBenchmark), []);
        var lifetime = new Tracking.TestLifetime(nameof(Tracked), plan, runsAlone: true, _ => { });
        lifetime.BeforeMethod(fixture: null);
        Expect.Apart(() => Leaks.Track(new Page()));
        lifetime.AfterMethod(passed: true);
        lifetime.End(passed: true);
    }
}
