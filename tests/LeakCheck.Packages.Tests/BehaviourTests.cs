using LeakCheck.Packages.Tests.Harness;

// A consumer spends most of its run waiting for leaks to let go.
[assembly: LevelOfParallelism(3)]

namespace LeakCheck.Packages.Tests;

/// <summary>Holds every test under <c>Consumer</c> to the comment above it, in every run that includes it.</summary>
[TestFixtureSource(typeof(Runs), nameof(Runs.All)), Parallelizable]
internal sealed class BehaviourTests(Run run)
{
    [Test]
    public void Each_of_the_consumers_tests_ends_as_expected()
    {
        var result = run.Result;

        using (Assert.EnterMultipleScope())
        {
            foreach (var expectation in run.Expectations)
                expectation.Verify(result);
        }
    }

    [Test]
    public void The_run_reports_nothing_that_was_not_expected()
    {
        var expectations = run.Expectations.ToList();

        Assert.That(run.Result.Reports, Is.Not.Empty);
        Assert.That(run.Result.Reports.Where(report => !expectations.Exists(known => known.Covers(report))), Is.Empty);
    }

    [Test]
    public void The_report_finds_that_the_run_ended()
    {
        var report = Night.Report(run.Result.Folder).Output;

        Assert.That(report, Does.Contain("from 1 test run").And.Not.Contain("did not end"));
    }

    [Test]
    public void A_run_with_a_leak_fails_the_command() => Assert.That(run.Result.Command.ExitCode, Is.Not.Zero);
}
