using System.Text.RegularExpressions;

namespace LeakCheck.Tool.Tests.Outputs;

internal sealed class SweepFindingTests : ToolTest
{
    private const string SmallLeak = "00aa00aa";

    private IEnumerable<string> Ranking => Regex.Matches(Summary, "Leak `(.{8})`").Select(match => match.Groups[1].Value);

    [Test]
    public void Findings_rank_by_the_tests_affected_and_then_by_the_bytes_kept()
    {
        Report(Night(Swept("A", SmallLeak, 10), Swept("B", TimerLeak, 9000), Swept("C", EditorLeak, 1), Swept("D", EditorLeak, 1)));

        Assert.That(Ranking, Is.EqualTo(new[] { EditorLeak, TimerLeak, SmallLeak }));
    }

    [TestCase(1, "keeps 1.0 KB alive · in")]
    [TestCase(2, "keeps 2.0 KB alive · grows from test to test: what 2 tests left")]
    public void Only_a_place_where_objects_pile_up_grows_and_has_its_bytes_added_up(int pile, string facts)
    {
        var outcome = Report(Night(Swept("A", EditorLeak, 1024), Swept("B", EditorLeak, 1024, pile)));

        Assert.That(Summary, Does.Contain(facts));
        Assert.That(new[] { Page, outcome.Output }.Select(text => text.Contains("from test to test")), Is.All.EqualTo(pile > 1));
    }

    [Test]
    public void A_finding_among_parallel_tests_names_them_and_counts_each_time_that_it_was_made()
    {
        var leak = new Leak("Editor", [Trace(EditorLeak)]) { Among = ["Likely", "Other"], Pile = 3 };
        var outcome = Report(Night(Swept("A", TimerLeak, 1), Swept("B", TimerLeak, 1), Leaked(ResultsFormat.WholeRun, leak)));

        Assert.That(Ranking, Is.EqualTo(new[] { EditorLeak, TimerLeak }));
        Assert.That(new[] { Page, Summary, outcome.Output }, Has.All.Contains("Likely").And.All.Contains("To narrow it down"));
    }

    private static CheckRecord Swept(string test, string signature, long bytes, int pile = 1) =>
        Leaked(test, new Leak("Editor", [Trace(signature)]) { RetainedBytes = bytes, Pile = pile });
}
