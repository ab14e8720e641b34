using LeakCheck.Tool.Reading;

namespace LeakCheck.Tool.Tests.Reading;

internal sealed class UnendedRunTests : ToolTest
{
    private static readonly RunEvent End = new(RunMoment.RunEnded);

    [Test]
    public void Every_output_names_the_run_and_the_tests_that_were_running()
    {
        var file = Write(Start("A"), Passed("A"), Finish("A"), Start("C"), Start("B"));

        var report = Report(file);

        report.Expect(2, "No verdict: 1 test run did not end");
        report.ExpectError(file);
        Assert.That(new[] { report.Error, Page, Summary, Sarif.ToString() }, Has.All.Contains("The test run of Shop did not end").And.All.Contains("It was running B, C"));
        Assert.That((bool)Sarif["runs"]![0]!["invocations"]![0]!["executionSuccessful"]!, Is.False);
    }

    [Test]
    public void The_end_is_final_even_with_an_abandoned_test() =>
        Report(Write(Start("A"), Start("B"), Passed("B"), Finish("B"), End, Passed("A"), Finish("A"))).Expect(0);

    [Test]
    public void A_test_after_the_end_begins_another_run() =>
        Report(Write(Start("A"), Passed("A"), End, Start("B"))).ExpectError("It was running B.");

    [Test]
    public void Of_two_cases_with_one_name_one_is_still_running() =>
        Report(Write(Start("A"), Start("A"), Passed("A"), Finish("A"))).ExpectError("It was running A.");

    [Test]
    public void A_crash_between_tests_names_the_last() =>
        Report(Write(Passed("A"), Start("B"), Finish("B"))).ExpectError("The last test that it recorded was B.");

    [Test]
    public void A_run_that_died_before_any_check_spoils_a_folder_with_other_results()
    {
        Shard("all/good", "/ci/app", Leaked("A"));
        Write();

        Report(At("all")).Expect(2, "No verdict: 1 test run did not end, 1 new leak.");
    }

    [Test]
    public void A_run_without_checks_that_ended_spoils_nothing()
    {
        Shard("all/good", "/ci/app", Passed("A"));
        Write(Start("B"), Finish("B"), End);

        Report(At("all")).Expect(0);
    }

    [Test]
    public void A_file_cut_at_any_byte_has_not_ended()
    {
        var file = Write(Start("A"), Passed("A"), Finish("A"), End);
        var whole = File.ReadAllBytes(file);
        Assert.That(NightReader.Read([file], [], _ => { }).Unended, Is.Zero);
        for (var length = 0; length < whole.Length - 1; length++)
        {
            File.WriteAllBytes(file, whole[..length]);

            Assert.That(NightReader.Read([file], [], _ => { }).Unended, Is.EqualTo(1), $"{length} bytes");
        }
    }

    [Test]
    public void A_copy_taken_during_the_run_yields_to_the_whole_file()
    {
        var file = Write(Start("A"), Passed("A"), Finish("A"), End);
        var text = File.ReadAllText(file);
        File.WriteAllText(At("all/copy" + ResultsFormat.EventsSuffix), text[..text.IndexOf("{\"outcome", StringComparison.Ordinal)]);

        Report(At("all")).Expect(0);
    }

    [Test]
    public void Accept_refuses_it()
    {
        Accept(Write(Start("A"), Leaked("A"))).ExpectError("did not end");

        Assert.That(BaselineFile, Does.Not.Exist);
    }

    private static RunEvent Start(string test) => new(RunMoment.TestStarted, test);

    private static RunEvent Finish(string test) => new(RunMoment.TestFinished, test);

    private string Write(params ResultsLine[] lines)
    {
        var header = new RunHeader("one", new DateTimeOffset(2030, 1, 1, 2, 0, 0, TimeSpan.Zero)) { Name = "Shop", Root = "/ci/app" };
        var path = Path.Combine(Directory.CreateDirectory(At("all")).FullName, "one" + ResultsFormat.EventsSuffix);
        using var file = File.Create(path);
        file.Write(ResultsJson.Line(header).Span);
        foreach (var line in lines)
            file.Write((line is RunEvent moment ? ResultsJson.Line(moment) : ResultsJson.Line((CheckRecord)line)).Span);
        return path;
    }
}
