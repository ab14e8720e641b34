using System.Text;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Tests.Reading;

internal sealed class DamagedResultsTests : ToolTest
{
    /// <summary>These files end with a check. <see cref="UnendedRunTests"/> cuts those that have an end.</summary>
    protected override int FormatVersion => 1;

    [Test]
    public void A_last_record_cut_at_any_byte_is_skipped_with_a_warning()
    {
        var file = FileIn(Night(Passed("A"), Leaked("Bé😀")));
        var whole = File.ReadAllBytes(file);
        for (var length = Array.LastIndexOf(whole, (byte)'\n', whole.Length - 2) + 2; length < whole.Length - 1; length++)
        {
            File.WriteAllBytes(file, whole[..length]);

            var night = Tool.Reading.NightReader.Read([file], [], _ => { });

            Assert.That(night.Checks, Is.EqualTo(1));
            Assert.That(night.Warnings.Single(), Does.StartWith($"{file}, line 3: the last record is cut off"));
        }
    }

    [Test]
    public void The_warning_of_a_cut_off_record_reaches_every_output()
    {
        var file = FileIn(Night(Passed("A")));
        File.AppendAllText(file, "{\"outcome\":\"lea\0\0\0");

        var report = Report(file);

        report.Expect(0);
        Assert.That(new[] { report.Error, Page, Summary, Sarif.ToString() }, Has.All.Contains("the last record is cut off"));
    }

    [Test]
    public void A_whole_last_record_without_its_line_feed_counts()
    {
        var file = FileIn(Night(Leaked("A")));
        File.WriteAllText(file, File.ReadAllText(file).TrimEnd());

        Report(file).Expect(1);
    }

    [TestCase("{\"outcome\":\"lea", "the JSON is damaged")]
    [TestCase("{\"event\":\"lunch\"}", "\"lunch\" is not an event")]
    [TestCase("[1]", "expected an object")]
    [TestCase("{\"check\":\"C\"}", "\"outcome\" is missing")]
    [TestCase("{\"outcome\":\"fine\",\"check\":\"C\"}", "\"fine\" is not an outcome")]
    [TestCase("{\"outcome\":\"leaked\",\"check\":\"C\"}", "does not agree")]
    [TestCase("{\"outcome\":\"passed\",\"check\":\"C\",\"durationMs\":-1}", "\"durationMs\" must be a number")]
    [TestCase("{\"outcome\":\"passed\",\"check\":\"C\",\"test\":7}", "\"test\" must be text")]
    [TestCase("{\"outcome\":\"passed\",\"check\":\"\\ud800\"}", "not valid Unicode")]
    [TestCase("{\"outcome\":\"passed\",\"check\":\"C\",\"outcom\\ud800\":1}", "not valid Unicode")]
    [TestCase("{\"outcome\":\"leaked\",\"check\":\"C\",\"leaks\":[{\"type\":\"T\"}]}", "no \"traces\"")]
    [TestCase("{\"outcome\":\"leaked\",\"check\":\"C\",\"leaks\":[{\"type\":\"T\",\"traces\":[{\"signature\":\"<b>\"}]}]}", "is not a signature")]
    [TestCase("{\"format\":\"leakcheck-results\"}", "cannot be joined")]
    [TestCase("{\"x\":[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]}", "limit of 16 levels")]
    public void Other_damage_is_an_error_that_names_the_file_and_line(string line, string cause)
    {
        var file = FileIn(Night(Passed("A")));
        File.AppendAllText(file, line + "\n");

        Report(file).ExpectError($"{file}, line 3: ", cause);
    }

    [Test]
    public void Rubbish_at_the_end_is_not_taken_for_a_cut_off_record()
    {
        var file = FileIn(Night(Passed("A")));
        File.AppendAllText(file, "Segmentation fault");

        Report(file).ExpectError($"{file}, line 3: ");
    }

    [TestCase("\"version\":1", "\"version\":3", "format version 3, and this leakcheck reads up to version 2")]
    [TestCase("leakcheck-results", "other", "not a LeakCheck results file")]
    [TestCase("2030-01-01T", "someday", "\"started\" is not an ISO 8601 time")]
    public void A_header_that_cannot_be_understood_is_an_error(string text, string replacement, string cause)
    {
        var file = Rewritten(Passed("A"), text, replacement);

        Report(file).ExpectError($"{file}, line 1: ", cause);
    }

    [TestCase("\"check\":", "\"later\":{\"a\":[1]},\"check\":")]
    [TestCase("InstanceEvent", "SomeLaterKind")]
    [TestCase("\n", "\r\n\r\n")]
    [TestCase("{\"format\"", "\uFEFF{\"format\"")]
    public void Later_keys_and_kinds_and_other_line_endings_are_read(string text, string replacement) =>
        Report(Rewritten(Leaked("A"), text, replacement)).Expect(1, EditorLeak);

    [Test]
    public void Results_converted_to_UTF_16_are_refused_by_name()
    {
        var file = FileIn(Night(Passed("A")));
        File.WriteAllText(file, File.ReadAllText(file), Encoding.Unicode);

        Report(file).ExpectError("UTF-16");
    }

    [Test]
    public void A_line_over_the_limit_is_refused() =>
        Report(Night(Passed(new string('x', Limits.RecordBytes)))).ExpectError("line 2: the line is longer than the limit of 16.0 MB");

    [Test]
    [Platform(Exclude = "Win", Reason = "The file would not be sparse.")]
    public void A_file_over_the_limit_is_refused_unread()
    {
        var file = FileIn(Night(Passed("A")));
        using (var stream = File.OpenWrite(file))
            stream.SetLength(Limits.StreamedFileBytes + 1);

        Report(file).ExpectError("over the limit of 4.0 GB");
    }

    [Test]
    public void Unreadable_input_replaces_an_earlier_green_report()
    {
        var file = FileIn(Night(Passed("A")));
        Report(file).Expect(0);
        File.AppendAllText(file, "rubbish\n");

        Report(file).ExpectError();

        Assert.That(new[] { Page, Summary }, Has.All.Contains("No verdict: the input could not be read").And.None.Contains("No new leaks"));
        Assert.That((bool)Sarif["runs"]![0]!["invocations"]![0]!["executionSuccessful"]!, Is.False);
    }

    private string Rewritten(CheckRecord record, string text, string replacement)
    {
        var file = FileIn(Night(record));
        File.WriteAllText(file, File.ReadAllText(file).Replace(text, replacement, StringComparison.Ordinal));
        return file;
    }
}
