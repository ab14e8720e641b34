namespace LeakCheck.Tests.Verdict;

[Category("Verdict")]
[Category("Slow")]
public class PropertyTests
{
    private const int Graphs = 150;

    [Test]
    public void On_random_graphs_the_verdict_is_what_the_collector_then_does()
    {
        var outcomes = Enumerable.Range(1, Graphs).Select(seed => (Seed: seed, Result: RandomGraph.Judge(seed))).ToList();

        Assert.That(outcomes.Where(outcome => outcome.Result.Verdict != outcome.Result.Collector), Is.Empty);
        Assert.That(outcomes.Count(outcome => outcome.Result.Collector), Is.InRange(Graphs / 4, Graphs * 3 / 4), "Both verdicts must be common, or the test proves little.");
    }
}
