using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>Holds every test under <c>Consumer</c> to the comment above it, in every run that includes it.</summary>
internal sealed class BehaviourTests
{
    private static IEnumerable<TestCaseData> EveryExpectation =>
        from run in Runs.All
        from expectation in run.Expectations
        select new TestCaseData(run, expectation).SetArgDisplayNames(run.Name, expectation.Test);

    private static IEnumerable<TestCaseData> EveryRun => Runs.All.Select(run => new TestCaseData(run).SetArgDisplayNames(run.Name));

    [TestCaseSource(nameof(EveryExpectation))]
    public void A_consumers_test_ends_as_expected(Run run, Expectation expectation) => expectation.Verify(run.Result);

    [TestCaseSource(nameof(EveryRun))]
    public void A_run_reports_nothing_that_was_not_expected(Run run)
    {
        var expectations = run.Expectations.ToList();

        Assert.That(run.Result.Reports, Is.Not.Empty);
        Assert.That(run.Result.Reports.Where(report => !expectations.Any(expectation => expectation.Covers(report))), Is.Empty);
    }

    [TestCaseSource(nameof(EveryRun))]
    public void A_run_with_a_leak_fails_the_command(Run run) => Assert.That(run.Result.Command.ExitCode, Is.Not.Zero);

    [Test]
    public void Coverage_is_still_measured()
    {
        var report = Directory.EnumerateFiles(Runs.UnderCoverlet.Result.Folder, "coverage.cobertura.xml", SearchOption.AllDirectories).First();

        Assert.That(File.ReadAllText(report), Does.Match(@"<class name=""Shop\.Editor""[^>]* line-rate=""(1|0\.\d+)"""));
    }
}
