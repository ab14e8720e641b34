using System.Globalization;
using LeakCheck.Tool.Reading;

namespace LeakCheck.Tool.Tests.Recording;

internal sealed class RecordingTests : ToolTest
{
    private string Results => At("results");

    [Test]
    public void A_pass_is_recorded_with_its_test_place_and_duration()
    {
        var record = Record("Passes").Single();

        Assert.That((record.Outcome, record.Test, record.Check), Is.EqualTo((CheckOutcome.Passed, "Sample.Suite.Passes", "CollectedAfter")));
        Assert.That(record.File, Does.EndWith("LeakCheck.Tool.Sample/Suite.cs"));
        Assert.That(record.Line, Is.Positive);
        Assert.That(record.Duration, Is.GreaterThan(TimeSpan.Zero));
        Assert.That(record.ReleasedAfter, Is.EqualTo(TimeSpan.Zero));
    }

    [Test]
    public void A_late_release_is_recorded_with_how_long_it_took() =>
        Assert.That(Record("PassesAtTheSecondAttempt").Single().ReleasedAfter, Is.GreaterThan(TimeSpan.Zero));

    [Test]
    public void A_leak_is_recorded_with_its_trace_diagnosis_and_size_and_without_the_contents_of_strings()
    {
        var record = Record("ClosesTheEditor").Single();

        var leak = record.Leaks.Single();
        Assert.That((record.Outcome, leak.TypeName, leak.Kind), Is.EqualTo((CheckOutcome.Leaked, "Editor", LeakKind.InstanceEvent)));
        Assert.That(leak.Traces.Single().Steps.Single(step => step.IsCut).Description, Does.Contain("Changed"));
        Assert.That(leak.Advice, Does.Contain("-="));
        Assert.That(leak.RetainedBytes, Is.Positive);
        Assert.That(File.ReadAllText(FileIn(Results)), Does.Not.Contain("private text"));
    }

    [Test]
    public void A_known_leak_is_recorded_with_its_reason()
    {
        var record = Record("ToleratesTheEditor").Single();

        Assert.That((record.Outcome, record.Leaks.Single().Traces.Single().KnownReason), Is.EqualTo((CheckOutcome.Known, "goes with the old editor")));
    }

    [Test]
    public void An_assertion_that_fails_without_a_leak_is_recorded_with_its_message()
    {
        var record = Record("CallsBack").Single();

        Assert.That(record.Outcome, Is.EqualTo(CheckOutcome.Failed));
        Assert.That(record.Message, Does.StartWith("The callback should never be called"));
    }

    [Test]
    public void A_check_that_could_not_be_made_is_recorded_and_fails_the_night()
    {
        var withoutInspector = Directory.CreateDirectory(At("suite")).FullName;
        foreach (var file in Directory.GetFiles(Path.GetDirectoryName(Programs.SampleProgram)!))
            File.Copy(file, Path.Combine(withoutInspector, Path.GetFileName(file)));

        var suite = Programs.Start(Programs.Dotnet, [Path.Combine(withoutInspector, Path.GetFileName(Programs.SampleProgram)), "NeedsTheHeap"], Results);

        Programs.Finish(suite).Expect(0, "NeedsTheHeap: InspectionException");
        Report(Results).Expect(2, "1 check could not be made", "inspector is missing", "Sample.Suite.NeedsTheHeap");
    }

    [Test]
    public void Checks_in_a_shared_helper_are_recorded_under_the_test() =>
        Assert.That(Record("UsesAHelper").Select(record => record.Test), Is.EqualTo(new[] { "Sample.Suite.UsesAHelper", "Sample.Suite.UsesAHelper" }));

    [Test]
    public void Parallel_tests_in_several_processes_lose_no_record()
    {
        var suites = Enumerable.Range(0, 3).Select(_ => Programs.StartSuite(Results, "ChecksInParallel")).ToList();

        suites.ForEach(suite => Programs.Finish(suite).Expect(0));

        Assert.That(Directory.GetFiles(Results).Select(file => Read(file).Count), Is.EqualTo(new[] { 2000, 2000, 2000 }));
    }

    [Test]
    public void A_killed_process_has_recorded_every_check_that_returned()
    {
        var suite = Programs.StartSuite(Results, "CountsItsChecksAloud");
        while (suite.StandardOutput.ReadLine() is not ("500" or null))
            continue;

        suite.Kill();

        var returned = Programs.Finish(suite).Output.Split('\n').SkipLast(1).Prepend("500").Max(line => int.Parse(line, CultureInfo.InvariantCulture));
        Assert.That(Read(FileIn(Results)), Has.Count.InRange(returned, returned + 1));
    }

    [Test]
    public void A_process_that_exits_has_ended()
    {
        Programs.RunSuite(Results, "Passes").Expect(0);

        Report(Results).Expect(0, "No new leaks");
    }

    [Test]
    public void A_killed_process_leaves_no_verdict()
    {
        var suite = Programs.StartSuite(Results, "Passes", "WaitForInput");
        while (suite.StandardOutput.ReadLine() is not ("waiting" or null))
            continue;

        suite.Kill();
        suite.WaitForExit();

        Programs.Finish(suite);
        ExpectUnended();
    }

    [TestCase("ThrowsOnAnotherThread")]
    [TestCase("OverflowsTheStack")]
    [TestCase("ExitsAsOnSigterm")]
    public void A_crashed_process_leaves_no_verdict(string crash)
    {
        Assert.That(Programs.RunSuite(Results, "Passes", crash).Code, Is.Not.Zero);

        ExpectUnended();
    }

    [Test]
    public void A_suite_that_changes_its_folder_has_ended_in_both()
    {
        Programs.RunSuite(Results, "Passes", "RecordInASubfolder", "Passes").Expect(0);

        Report(Results).Expect(0, "from 2 test runs");
    }

    [Test]
    public void A_last_record_that_was_lost_is_owned_up_to_at_the_end()
    {
        File.WriteAllText(Results, "a file in the way");

        Programs.RunSuite(Results, "CallsBack", "Unblock");

        Report(Results).Expect(2, "1 of this process's checks could not be recorded");
    }

    [Test]
    public void Failing_to_record_is_reported_once_and_changes_no_verdict()
    {
        File.WriteAllText(Results, "a file in the way");

        var suite = Programs.RunSuite(Results, "Passes", "CallsBack");

        suite.Expect(0, "Passes: passed", "CallsBack: LeakException");
        Assert.That(suite.Error.TrimEnd().Split('\n'), Has.One.Items.And.One.Contains("could not record").And.Contains("LEAKCHECK_RESULTS"));
    }

    [Test]
    public void A_night_that_lost_a_record_is_not_green()
    {
        File.WriteAllText(Results, "a file in the way");

        Programs.RunSuite(Results, "CallsBack", "Unblock", "Passes");

        Report(Results).Expect(2, "1 of this process's checks could not be recorded");
    }

    private static List<CheckRecord> Read(string path)
    {
        using var file = new ResultsFile(path, warn: _ => { });
        file.ReadHeader();
        return [.. file.ReadLines([]).OfType<CheckRecord>()];
    }

    private void ExpectUnended()
    {
        var report = Report(Results);

        report.Expect(2, "No verdict: 1 test run did not end");
        report.ExpectError("The test run of LeakCheck.Tool.Sample on .NET", "The last test that it recorded was Sample.Suite.Passes.");
    }

    private List<CheckRecord> Record(string method)
    {
        Assert.That(Programs.RunSuite(Results, method).Error, Is.Empty);
        return Read(FileIn(Results));
    }
}
