using System.Text;
using LeakCheck.Tool.Reading;

namespace LeakCheck.Tool.Tests.Reading;

/// <summary>Users keep files like those in <c>Samples</c>. Never edit one: add a sample for a new version.</summary>
internal sealed class FrozenSampleTests : ToolTest
{
    private static readonly string Results = Sample("version-1.leakcheck.jsonl");

    [Test]
    public void Version_1_results_are_reported()
    {
        Report(Results).Expect(
            2,
            "Incomplete: 1 new leak, 1 failed assertion, 1 check could not be made. 1 known, 0 fixed. 5 checks in 5 tests, from 1 test run.",
            """
            new    7c1e04ab  Editor is still alive: it is subscribed to Settings.Changed
                   static App.Settings           Settings
                   └─ event Changed              ← cut here
                      └─ lambda in Editor.Open   Editor.cs:31
                         └─ captured `this`      Editor
                   Fix: keep the handler in a field and remove it with -= when the Editor closes.
                   in App.Tests.EditorTests.Closing_releases_it
            """);
        Assert.That(Summary, Does.Contain("keeps 2.1 MB alive").And.Contain("the cache is bounded").And.Contain("after 35 ms"));
    }

    [Test]
    public void Version_1_results_are_written_back_byte_for_byte()
    {
        using var file = new ResultsFile(Results, Assert.Fail);

        var header = ResultsJson.Line(file.ReadHeader()!);
        var lines = file.ReadLines([]).Cast<CheckRecord>().Select(ResultsJson.Line).Prepend(header);

        Assert.That(string.Concat(lines.Select(line => Encoding.UTF8.GetString(line.Span))), Is.EqualTo(File.ReadAllText(Results)));
    }

    /// <summary>Release 0.1.0 wrote these, and reported each in these words. Only the paths in them were changed.</summary>
    [TestCase("released-ended", 1, "1 new leak. 0 known, 0 fixed. 3 checks in 3 tests, from 1 test run.")]
    [TestCase("released-killed", 0, "No new leaks. 0 known, 0 fixed. 1 check in 1 test, from 1 test run.")]
    public void Files_of_the_first_release_read_as_they_did(string name, int code, string verdict)
    {
        var report = Report(Sample(name + ResultsFormat.Extension));

        report.Expect(code, verdict);
        Assert.That(report.Error, Is.Empty);
    }

    [Test]
    public void Version_2_results_are_reported_and_written_back_byte_for_byte()
    {
        var sample = Sample("version-2.leakcheck.jsonl");
        using var file = new ResultsFile(sample, Assert.Fail);

        var header = ResultsJson.Line(file.ReadHeader()!);
        var lines = file.ReadLines([]).Select(line => line is RunEvent moment ? ResultsJson.Line(moment) : ResultsJson.Line((CheckRecord)line));

        Assert.That(string.Concat(lines.Prepend(header).Select(line => Encoding.UTF8.GetString(line.Span))), Is.EqualTo(File.ReadAllText(sample)));
        Report(sample).Expect(0, "No new leaks");
    }

    [Test]
    public void The_signature_of_a_failed_assertion_stays_as_baselines_store_it() => Report(Results).Expect(2, "new    07b385db  AssertCalledOnce failed");

    [Test]
    public void A_version_1_baseline_is_what_accept_writes()
    {
        Accept(Night(Leaked("A"), Passed("B"), Leaked("B")), "--reason", "Goes with the old éditor").Expect(0);

        Assert.That(File.ReadAllText(BaselineFile), Is.EqualTo(File.ReadAllText(Sample("version-1.baseline.json"))));
    }

    [Test]
    public void A_version_1_night_of_history_is_read()
    {
        Directory.CreateDirectory(At("history"));
        File.Copy(Sample("night-version-1.json"), At("history/night-20291231-020000-000-0.json"));
        File.Copy(Sample("leaks-version-1.json"), At("history/leaks-20291231-020000-000-0.json"));

        Report(Night(Leaked("A")), "--history", At("history")).Expect(1);

        Assert.That(Summary, Does.Contain("first seen 2029-12-24"));
    }
}
