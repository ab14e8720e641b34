using System.Runtime.InteropServices;
using LeakCheck.Inspection;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Benchmarks;

/// <summary>The cost of a passing check, measured with nothing that Wine lacks.</summary>
[Category("Benchmark")]
internal sealed class PlatformBenchmark
{
    private const int Rounds = 101;

    [Test]
    public void A_passing_check_on_this_platform()
    {
        Measure.EndInspector();
        var (page, looks) = (new Page(), Inspector.Looks);
        var first = Measure.Milliseconds(() => LeakAssert.Collected(page));
        var times = Measure.SideBySide(
            Rounds, () => LeakAssert.Collected(page), () => LeakAssert.CollectedAfter(() => new Page()));

        var platform = RuntimeInformation.RuntimeIdentifier;
        Measure.Show($"{platform}: passing Collected {times[0]:0.0} ms, the first {first:0} ms");
        Measure.Show($"{platform}: passing CollectedAfter {times[1]:0.00} ms");
        Assert.That(Inspector.Looks, Is.EqualTo(looks + 1 + Rounds));
    }
}
