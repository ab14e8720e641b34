using System.Text.RegularExpressions;

namespace LeakCheck.Packages.Tests.Harness;

/// <summary>
/// What a test under <c>Consumer</c> must come to, read from the comment above it:
/// <code>
/// // Passed, Failed        the outcome of each case, in order of their names
/// // says: text            in the message of each failed case
/// // never says: text      in no message
/// // prints: text          in the output of each case
/// </code>
/// </summary>
internal sealed partial record Expectation(string Test, string[] Outcomes, ILookup<string, string> Texts)
{
    public static IEnumerable<Expectation> In(IEnumerable<string> sources) =>
        from file in sources.SelectMany(Checkout.ConsumerSources)
        from test in Annotated().Matches(File.ReadAllText(file))
        select new Expectation(
            test.Groups["test"].Value,
            [.. Values(test, "outcome").Select(outcome => outcome == "Skipped" ? "NotExecuted" : outcome)],
            Values(test, "verb").Zip(Values(test, "text")).ToLookup(pair => pair.First, pair => pair.Second));

    public bool Covers(TestReport report) => Regex.IsMatch(report.Name, $@"\b{Test}\b");

    public void Verify(TestRun run)
    {
        var reports = run.Reports.Where(Covers).ToList();
        var outcomes = reports.Select(report => report.Outcome);
        Assert.That(outcomes, Is.EqualTo(Outcomes), $"{Test}:\n{string.Join("\n\n", reports)}");
        foreach (var report in reports)
        {
            foreach (var text in Texts["says"].Where(_ => report.Outcome == "Failed"))
                Assert.That(report.Message, Does.Contain(text), report.Name);
            foreach (var text in Texts["never says"])
                Assert.That(report.Message, Does.Not.Contain(text), report.Name);
            foreach (var text in Texts["prints"])
                Assert.That(report.Output, Does.Contain(text), report.Name);
        }
    }

    private static IEnumerable<string> Values(Match match, string group) => match.Groups[group].Captures.Select(capture => capture.Value);

    [GeneratedRegex("""
        (//|')(,?\ (?<outcome>Passed|Failed|Skipped))+\n
        (\ *(//|')\ (?<verb>says|never\ says|prints):\ (?<text>.+)\n)*
        (\ *[\[<].+\n)*
        \ *(public|Public|let|member)\ [^(]*?(?<test>\w+)(<\w+>)?\(
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Annotated();
}
