using System.Text.RegularExpressions;
using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>What a user reads around a failure's own text.</summary>
[TestFixtureSource(typeof(Runs), nameof(Runs.WithAllSharedTests))]
internal sealed class OutputTests(Run run)
{
    private const string Assertion = "Collected_shows_what_holds_an_open_editor";
    private const string Tracked = "A_tracked_object_that_is_held_fails_with_its_trace";

    [Test]
    public void A_failed_assertion_ends_with_its_own_last_line() =>
        Assert.That(Report(Assertion).Message.TrimEnd(), Does.Match(@"\nLeak [0-9a-f]{8}$"));

    [Test]
    public void A_failed_assertion_shows_its_stack_once() =>
        Assert.That(Regex.Count(Report(Assertion).Stack, Assertion), Is.EqualTo(1), Report(Assertion).Stack);

    [Test]
    public void A_check_after_the_test_shows_no_stack_of_LeakChecks_own() =>
        Assert.That(Report(Tracked).Stack, Does.Not.Contain("LeakCheck."));

    private TestReport Report(string test) =>
        run.Result.Reports.Single(report => report.Name.EndsWith(test, StringComparison.Ordinal));
}
