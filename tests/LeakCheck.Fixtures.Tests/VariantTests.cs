namespace LeakCheck.Fixtures.Tests;

/// <summary>Runs the catalogue. A variant's attribute holds its verdict and blamed reference, and its body checks the cure.</summary>
public class VariantTests
{
    private static IEnumerable<Variant> Variants => Scenario.All.SelectMany(scenario => scenario.Variants);

    [TestCaseSource(nameof(Variants))]
    public async Task A_variant_ends_as_the_catalogue_says(Variant variant)
    {
        var outcome = await variant.RunAsync();

        Assert.That(outcome.Surprise, Is.Null, outcome.Failure?.Message);
        foreach (var trace in outcome.Failure?.Leaks.SelectMany(leak => leak.Traces) ?? [])
            AssertReadable(trace, outcome.Failure!.Message);
    }

    private static void AssertReadable(LeakTrace trace, string message)
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That(message, Does.Not.Match(@"DisplayClass|BackingField|<>|>[bdg]__|`\d|__Canon|_invocationList|_target|Castle\.|LeakCheck\.\w+\."), "the text speaks C#");
            Assert.That(trace.Steps.Count(step => step.IsCut), Is.EqualTo(1), message);
            Assert.That(trace.Steps, Has.Count.AtMost(8), message);
            Assert.That(trace.Advice, Is.Not.Empty, message);
        }
    }
}
