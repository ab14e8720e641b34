using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>A test process that dies in a test. <see cref="BehaviourTests"/> has the runs that end.</summary>
[Parallelizable]
internal sealed class CrashedRunTests
{
    private const string Running = @"It was running .*CrashTests\.Ends_its_process_on_request";

    private static IEnumerable<object[]> UnderVsTest =>
    [
        [Consumers.NUnit4, "kill"],
        [Consumers.Xunit2, "crash"],
        [Consumers.Xunit3, "exit"],
        [Consumers.Xunit4, "kill"],
        [Consumers.MSTest3, "exit"],
        [Consumers.MSTest4, "crash"],
    ];

    private static IEnumerable<object[]> OnThePlatform =>
    [
        [Consumers.NUnitPlatform, "exit"],
        [Consumers.Xunit4Platform, "crash"],
        [Consumers.MSTest4Platform, "kill"],
        [Consumers.OldestTUnit, "exit"],
    ];

    [TestCaseSource(nameof(UnderVsTest))]
    public void Under_VSTest_the_report_names_the_run_and_the_test(Consumer consumer, string way) =>
        Verify(consumer.Crash(way, underVsTest: true), Running);

    [TestCaseSource(nameof(OnThePlatform))]
    public void So_it_does_on_the_testing_platform(Consumer consumer, string way) =>
        Verify(consumer.Crash(way, underVsTest: false), Running);

    [TestCase("kill")]
    [TestCase("exit")]
    public void Without_a_hook_it_names_the_last_test_with_a_check(string way) =>
        Verify(Consumers.CoreOnly.Crash(way, underVsTest: true), @"The last test that it recorded was Shop\.CrashTests\.");

    private static void Verify(string results, string whereabouts)
    {
        var report = Night.Report(results);

        Assert.That(report.Output, Does.Contain("No verdict: 1 test run did not end").And.Contain("The test run of Shop.Tests on"));
        Assert.That(report.Output, Does.Match(whereabouts));
        Assert.That(report.ExitCode, Is.EqualTo(2));
    }
}
