using LeakCheck.Benchmarks;

namespace LeakCheck.Web.Benchmarks;

/// <summary>The cost of a check in a process that hosts ASP.NET Core and EF Core.</summary>
[Category("Benchmark")]
internal sealed class WebBenchmark
{
    [Test]
    public async Task A_check_beside_a_running_service()
    {
        await using var app = await Shop.StartAsync();
        Compare(app.Lifetime.ApplicationStopping);
    }

    private static void Compare(CancellationToken stopping)
    {
        var (clean, leaked) = (new Session(), new Session());
        using var registration = stopping.Register(leaked.End);

        var start = Measure.KindOfStart();
        var first = Measure.Milliseconds(Pass);
        Measure.SideBySide(Measure.WarmUpRounds, Pass, Trace);
        var ours = Measure.SideBySide(63, Pass, Trace, GC.Collect);
        var stock = Measure.SideBySide(5, () => Stock.FindPath(leaked))[0];

        var heap = Measure.Megabytes(GC.GetTotalMemory(forceFullCollection: true));
        Measure.Show($"web: heap {heap:0} MB; one GC {ours[2]:0.0} ms; stock {stock:0} ms");
        Measure.Show($"web: first look, {start}: {first:0} ms, {stock / first:0.0} times faster");
        Measure.Show($"web: passing Collected {ours[0]:0.0} ms, {stock / ours[0]:0} times faster");
        Measure.Show($"web: Retained with its trace {ours[1]:0.0} ms, {stock / ours[1]:0} times faster");

        void Pass() => LeakAssert.Collected(clean);

        void Trace() => Assert.That(LeakAssert.Retained(leaked).Kind, Is.EqualTo(LeakKind.CancellationRegistration));
    }

    private sealed class Session
    {
        public bool HasEnded { get; private set; }

        public void End() => HasEnded = true;
    }
}
