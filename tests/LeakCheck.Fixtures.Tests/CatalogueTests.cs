namespace LeakCheck.Fixtures.Tests;

public class CatalogueTests
{
    private static IEnumerable<Scenario> Scenarios => Scenario.All;

    [Test]
    public void Scenarios_are_numbered_without_gaps_and_named_once()
    {
        Assert.That(Scenario.All.Select(scenario => scenario.Number), Is.EqualTo(Enumerable.Range(1, Scenario.All.Count)));
        Assert.That(Scenario.All.Select(scenario => scenario.Name), Is.Unique);
    }

    [Test]
    public void Every_scenario_has_a_variant_that_passes_and_one_that_fails() =>
        Assert.That(Scenarios.Where(scenario => scenario.Variants.DistinctBy(variant => variant.Expectation is PassesAttribute).Count() < 2), Is.Empty);

    [Test]
    public void Every_variant_that_passes_also_checks_what_its_code_did()
    {
        var idle = Scenarios.SelectMany(scenario => scenario.Variants)
            .Where(variant => variant.Expectation is PassesAttribute && !JobChecks.Any(variant.Code.Contains));

        Assert.That(idle, Is.Empty);
    }

    [Test]
    public void The_code_of_a_variant_is_its_whole_method_and_no_more()
    {
        var variant = Scenarios.Single(scenario => scenario.Name == "static-event").Variants[0];

        Assert.That(variant.Code, Is.EqualTo("""
            public static void Leaks()
            {
                var banner = new OfflineBanner();

                LeakAssert.Collected(banner, NoWait);
            }
            """));
    }

    [Test]
    public void The_manual_has_a_row_for_every_scenario_with_its_file_and_its_blamed_references()
    {
        using var manual = new StreamReader(typeof(CatalogueTests).Assembly.GetManifestResourceStream("scenarios.md")!);
        var rows = manual.ReadToEnd().Split('\n').Where(line => line is ['|', ' ', >= '1' and <= '9', ..]).ToList();

        Assert.That(rows, Has.Count.EqualTo(Scenario.All.Count));
        Assert.That(rows[0], Does.Contain("instance-event"));
        foreach (var scenario in Scenarios)
        {
            var row = rows.Single(line => line.StartsWith($"| {scenario.Number} |", StringComparison.Ordinal));
            Assert.That(row, Does.StartWith($"| {scenario.Number} | [{scenario.Name}](../{scenario.Source.Path}) | {scenario.Title} |"));
            foreach (var leak in scenario.Variants.Select(variant => variant.Expectation).OfType<FailsAttribute>().Where(fails => fails.Kind != LeakKind.RetainCycle))
                Assert.That(row.Replace("`", "", StringComparison.Ordinal), Does.Contain(leak.Blamed[0].Replace("`", "", StringComparison.Ordinal)));
        }
    }

    private static string[] JobChecks => ["Expect(", ".AssertCalledOnce(", ".WaitAsync("];
}
