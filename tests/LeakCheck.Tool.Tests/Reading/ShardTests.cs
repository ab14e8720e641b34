namespace LeakCheck.Tool.Tests.Reading;

internal sealed class ShardTests : ToolTest
{
    [Test]
    public void Shards_are_merged_and_grouped_by_signature_whatever_their_order()
    {
        var first = Shard("linux", "/ci/app", Leaked("B"), Passed("C"));
        var second = Shard("windows", "/ci/app", Leaked("A"), Leaked("D", TimerLeak));

        Report(first, second).Expect(1, "2 new leaks", "in A and 1 other test", "4 checks in 4 tests, from 2 test runs");
        var page = Page;
        Report(second, first);

        Assert.That(Page, Is.EqualTo(page));
    }

    [Test]
    public void Subfolders_are_searched_and_other_files_ignored()
    {
        Shard("all/a/.hidden", "/ci/app", Leaked("A"));
        File.WriteAllText(At("all/notes.json"), "not results");

        Report(At("all")).Expect(1, "1 new leak");
    }

    [Test]
    public void A_shard_given_twice_counts_once()
    {
        var folder = Shard("all/a", "/ci/app", Passed("A"), Passed("B"));

        Report(folder, folder, folder + Path.DirectorySeparatorChar, At("all")).Expect(0, "2 checks in 2 tests, from 1 test run");
    }

    [Test]
    public void Of_a_shard_and_an_earlier_copy_the_longer_is_read()
    {
        var folder = Night(Passed("A"), Leaked("B"));

        Report(Copy(folder, text => text[..text.IndexOf("{\"outcome\":\"leaked", StringComparison.Ordinal)]), folder).Expect(1, "2 checks in 2 tests, from 1 test run");
    }

    [Test]
    public void A_copy_that_was_changed_is_an_error()
    {
        var folder = Night(Leaked("A"));

        Report(folder, Copy(folder, text => text.Replace(EditorLeak, TimerLeak, StringComparison.Ordinal))).ExpectError("same \"id\"");
    }

    [Test]
    public void A_night_without_results_is_never_green()
    {
        var empty = Directory.CreateDirectory(At("empty")).FullName;

        Report(empty).ExpectError($"There are no results in {empty}");

        Assert.That(Summary, Does.Contain("No verdict: nothing was checked"));
    }

    [Test]
    public void A_file_with_a_header_alone_is_no_result() => Report(Night()).ExpectError("There are no results");

    [Test]
    public void One_empty_shard_spoils_the_night_and_the_others_are_still_reported() =>
        Report(Night(Leaked("A")), Directory.CreateDirectory(At("empty")).FullName).Expect(2, "Incomplete: 1 new leak, results are missing");

    [Test]
    public void One_missing_shard_spoils_the_night_and_the_others_are_still_reported()
    {
        var report = Report(Night(Leaked("A")), At("missing"));

        report.ExpectError($"{At("missing")} does not exist");
        report.Expect(2, "Incomplete: 1 new leak, results are missing");
    }

    [Test]
    public void Results_left_over_from_other_nights_draw_a_warning() =>
        Assert.That(Report(Night(Passed("A")), Night(Passed("A")), Night(Passed("A"))).Error, Does.Contain("The results span 48 hours"));

    private string Copy(string folder, Func<string, string> change)
    {
        var copy = Directory.CreateDirectory(At("copy")).FullName;
        File.WriteAllText(Path.Combine(copy, "renamed" + ResultsFormat.Extension), change(File.ReadAllText(FileIn(folder))));
        return copy;
    }
}
