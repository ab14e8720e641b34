using AngleSharp.Html.Parser;

namespace LeakCheck.Tool.Tests.Verdicts;

internal sealed class HistoryTests : ToolTest
{
    private string History => At("history");

    /// <summary>Each night's date, then its new, known and fixed leaks and its checks.</summary>
    private IEnumerable<string> Trend =>
        new HtmlParser().ParseDocument(Page).QuerySelectorAll("#trend tbody tr").Select(row => string.Join(' ', row.Children.Select(cell => cell.TextContent)));

    [Test]
    public void A_leak_seen_before_is_still_new_and_keeps_its_first_date()
    {
        Remember(Passed("A"));
        Remember(Leaked("A"));

        Remember(Leaked("A")).Expect(1);

        Assert.That(Summary, Does.Contain("first seen 2030-01-02"));
    }

    [Test]
    public void Without_a_history_no_first_date_is_claimed()
    {
        Report(Night(Leaked("A")));

        Assert.That(Summary, Does.Not.Contain("first seen"));
    }

    [Test]
    public void A_leak_that_was_never_accepted_is_fixed_once_on_the_night_its_test_next_runs()
    {
        Remember(Leaked("A"));

        Remember(Passed("B")).Expect(0, "0 fixed, 1 not rechecked");
        Remember(Passed("A")).Expect(0, "1 fixed");
        Remember(Passed("A")).Expect(0, "0 fixed.");
    }

    [Test]
    public void The_trend_has_a_point_for_each_night()
    {
        Remember(Leaked("A"), Leaked("B", Trace(TimerLeak, "soon")));
        Remember(NotMade("A"));
        Remember(Passed("A"), Passed("B"), Passed("C"));

        Assert.That(Trend, Is.EqualTo(new[] { "2030-01-01 1 1 0 2", "2030-01-02, incomplete 0 0 0 1", "2030-01-03 0 0 2 3" }));
    }

    [Test]
    public void The_trend_shows_the_last_thirty_nights()
    {
        for (var night = 0; night < 31; night++)
            Remember(Passed("A"));

        Assert.That(Trend.ToList(), Has.Count.EqualTo(30).And.ItemAt(0).StartsWith("2030-01-02"));
    }

    [Test]
    public void Reporting_a_night_again_with_another_shard_replaces_it()
    {
        var first = Night(Passed("A"));
        Report(first, "--history", History);

        Report(first, Shard("slow", "/ci/app", Leaked("B")), "--history", History);

        Assert.That(Trend, Is.EqualTo(new[] { "2030-01-01 1 0 0 2" }));
        Assert.That(Directory.GetFiles(History), Has.Length.EqualTo(2));
    }

    [Test]
    public void An_old_night_is_not_compared_with_later_ones()
    {
        var old = Night(Passed("A"));
        Remember(Leaked("A"));

        Report(old, "--history", History).Expect(0, "0 fixed.");
    }

    [TestCase("night", "\"version\": 1", "\"version\": 2", "format version 2")]
    [TestCase("night", "\"checks\": 1", "\"checks\": ", "line 7: the JSON is damaged")]
    [TestCase("night", "\"new\": 1", "\"new\": -1", "to go on without that night")]
    [TestCase("leaks", "\"title\":", "\"title\"", "line 4: the JSON is damaged")]
    public void A_damaged_night_is_an_error_that_names_the_file(string kind, string text, string replacement, string cause)
    {
        Remember(Leaked("A"));
        var file = Directory.GetFiles(History, $"{kind}-*").Single();
        File.WriteAllText(file, File.ReadAllText(file).Replace(text, replacement, StringComparison.Ordinal));

        Remember(Passed("A")).ExpectError(file, cause);
    }

    private Outcome Remember(params CheckRecord[] records) => Report(Night(records), "--history", History);
}
