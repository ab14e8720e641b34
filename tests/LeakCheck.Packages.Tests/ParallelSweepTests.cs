using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>Each hook has its own way to learn that the run is over, and each test platform its own way to fail it.</summary>
[Parallelizable]
internal sealed class ParallelSweepTests
{
    private static readonly string[] Shifts = ["--filter", "FullyQualifiedName~ShiftTests", "--environment", "SHOP_SHIFTS=1"];

    private static IEnumerable<Consumer> UnderVsTest =>
        [Consumers.NUnit4, Consumers.Xunit2, Consumers.Xunit3, Consumers.MSTest3, Consumers.MSTest4];

    [TestCaseSource(nameof(UnderVsTest))]
    public void A_leak_among_overlapping_tests_fails_the_run_and_neither_test(Consumer consumer) =>
        Verify(consumer.DotnetTest(Shifts));

    [Test]
    public void Under_xunit_4_the_error_says_how_to_see_its_text()
    {
        var run = Consumers.Xunit4.DotnetTest([.. Shifts, "--logger", "console;verbosity=normal"]);

        Verify(run);
        Assert.That(run.Command.Output, Does.Match(@"\[FATAL ERROR\] .*console;verbosity=normal"));
    }

    [Test]
    public void So_it_does_on_the_testing_platform() =>
        Verify(Consumers.TUnit.Execute("--report-trx", "--treenode-filter", "/*/*/*ShiftTests/*"));

    private static void Verify(TestRun run)
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That(run.Reports.Select(report => report.Outcome), Is.EqualTo(new[] { "Passed", "Passed" }));
            Assert.That(run.Command.ExitCode, Is.Not.Zero);
            Assert.That(run.Command.Output, Does.Contain("Editor is still alive: it is subscribed to Settings.Changed"));
            Assert.That(run.Command.Output, Does.Contain("One_of_two_overlapping_tests_leaks"));
            Assert.That(run.Command.Output, Does.Contain("The_other_overlapping_test_is_clean"));
        }
    }
}
