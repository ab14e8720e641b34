using LeakCheck.Tool.Reporting;

namespace LeakCheck.Tool.Html;

/// <summary>What <c>report.liquid</c> shows.</summary>
internal sealed class PageView(Report report)
{
    /// <summary>The longest list of tests. A browser stalls on a page with a whole suite under each leak.</summary>
    public const int MostRows = 500;

    public string Headline => report.Headline;

    public string Tone => report.ByVerdict(incomplete: "doubtful", withNew: "bad", clean: "good");

    public string Time => $"{report.Night.Time.UtcDateTime:yyyy-MM-dd HH:mm} UTC";

    public string Date => Wording.Date(report.Night.Date);

    public string? Extent =>
        report.Night.Checks == 0 ? null : $"{report.Extent}. Checking took {Wording.Time(report.Night.Duration)}.";

    public string Platforms =>
        string.Join(
            " · ",
            report.Night.Runs.Select(run => run.Platform).OfType<string>().Distinct().Order(StringComparer.Ordinal));

    public IReadOnlyList<string> Problems => report.Night.Problems;

    public IReadOnlyList<string> Warnings => report.Night.Warnings;

    public TrendChart? Trend { get; } = report.Earlier is { } earlier && report.Night.Checks > 0
        ? new([.. earlier, report.Totals()])
        : null;

    public IReadOnlyList<object> Groups { get; } =
    [
        Group(report, Standing.New, "New", "Neither in the baseline nor marked as known. These fail the job."),
        Group(report, Standing.Known, "Known", "In the baseline, or marked with [KnownLeak]."),
        Group(report, Standing.Fixed, "Fixed", "Gone, and every test that showed them ran."),
        Group(
            report,
            Standing.Unchecked,
            "Not rechecked",
            "Not seen, but some test that showed them did not get to look."),
    ];

    public IEnumerable<object> Kinds => report.Leaks.Select(leak => leak.Finding?.KindId).OfType<string>()
        .GroupBy(kind => kind).OrderBy(kind => kind.Key, StringComparer.Ordinal)
        .Select(kind => new { Id = kind.Key, Name = Wording.Words(kind.Key), Count = kind.Count() });

    public long UnmadeCount => report.UnmadeChecks;

    public IEnumerable<object> Unmade => report.Unmade.Select(check => new
    {
        Title = Wording.FirstLine(check.Message),
        Details = Wording.AfterFirstLine(check.Message),
        Count = Wording.Count(check.Count, "check"),
        Tests = new TestList([.. check.Tests]),
    });

    public int LateCount => report.Night.Late.Count;

    public IEnumerable<object> Late
    {
        get
        {
            var slowest = report.Late.Take(MostRows).ToList();
            return slowest.Select(late => new
            {
                Test = Wording.OneLine(late.Test),
                late.Check,
                Place = late.Place?.ToString(),
                After = Wording.Time(late.After),
                Percent = Math.Max(1, (int)(late.After / slowest[0].After * 100)),
            });
        }
    }

    public int LateLeftOut => Math.Max(0, LateCount - MostRows);

    private static object Group(Report report, Standing standing, string name, string meaning) => new
    {
        Id = standing.ToString().ToLowerInvariant(),
        Name = name,
        Meaning = meaning,
        Count = report.With(standing).Count(),
        Leaks = report.With(standing).Select(leak => new LeakView(leak)),
    };
}
