using System.CommandLine;
using LeakCheck.Tool.Baselines;
using LeakCheck.Tool.History;
using LeakCheck.Tool.Nights;
using LeakCheck.Tool.Reading;
using LeakCheck.Tool.Reporting;

namespace LeakCheck.Tool.Commands;

/// <summary><c>leakcheck report</c>.</summary>
internal sealed class ReportCommand : ToolCommand
{
    private readonly Terminal output;
    private readonly Terminal error;
    private readonly Argument<string[]> folders = Folders();
    private readonly Option<string> outFolder =
        Text("--out", "folder", "Where to write index.html, summary.md and leaks.sarif.", required: true);
    private readonly Option<string> baseline =
        Text("--baseline", "file", "The accepted leaks, as written by 'leakcheck accept'.");
    private readonly Option<string> history =
        Text("--history", "folder", "Earlier nights, for first-seen dates and the trend. This night is added to it.");
    private readonly Option<string[]> sourceRoots = new("--source-root")
    {
        HelpName = "path",
        Description = "Where the repository was when the tests were built, if they ran somewhere else. "
            + "May be repeated.",
        Validators = { RejectBlanksAndOptions },
    };

    public ReportCommand(Terminal output, Terminal error)
        : base("report", "Merge a night's results and report the new, known and fixed leaks.")
    {
        (this.output, this.error) = (output, error);
        Add(folders);
        foreach (var option in new Option[] { outFolder, baseline, history, sourceRoots })
            Add(option);
    }

    public override string Notes => """
        Examples:
          leakcheck report results --out report
          leakcheck report linux windows --baseline leaks.baseline.json --history history --out report

        Exit codes:
          0  Nothing new.
          1  A new leak, or a new failed assertion.
          2  No verdict: bad usage, unreadable input, a check that could not be made, a test run that crashed or
             was killed, or a folder without results.
        """;

    protected override int Run(ParseResult arguments)
    {
        var folder = arguments.GetRequiredValue(outFolder);
        Report report;
        try
        {
            report = Compare(arguments);
        }
        catch (Exception exception) when (Cli.IsInputFault(exception))
        {
            report = Report.Unreadable(exception.Message);
        }

        var fallback = FallbackFile.For(arguments.GetValue(baseline), Environment.CurrentDirectory);
        WarnAboutSarif(report, fallback);
        report.Night.Warnings.ForEach(error.Warn);
        report.Night.Problems.ForEach(error.Fail);
        ReportFolder.Write(folder, report, fallback);
        TerminalSummary.Write(output, report);
        output.Line(Terminal.Quiet, "Report: ", Path.Combine(folder, ReportFolder.Page));
        return report.ByVerdict(incomplete: ExitCode.NoVerdict, withNew: ExitCode.Leaks, clean: ExitCode.Clean);
    }

    private static bool HasSourceOnlyElsewhere(ReportedLeak leak) =>
        leak.Finding?.Places.ToList() is [_, ..] places && !places.Exists(place => place.IsInRepository);

    private void WarnAboutSarif(Report report, FileLine fallback)
    {
        var lost = report.With(Standing.New).Count(HasSourceOnlyElsewhere);
        if (lost > 0)
        {
            report.Night.Warnings.Add(
                $"The source of {Wording.Count(lost, "leak")} is outside the repository, "
                + $"so {ReportFolder.Sarif} points to {fallback.File} instead. Pass {sourceRoots.Name}.");
        }

        if (report.With(Standing.New).Count() > SarifLog.MostResults)
            report.Night.Warnings.Add($"{ReportFolder.Sarif} has only the first {SarifLog.MostResults:N0} new leaks.");
    }

    private Report Compare(ParseResult arguments)
    {
        var accepted = arguments.GetValue(baseline) is { } path ? BaselineReader.Read(path) : Baseline.Empty;
        var roots = (arguments.GetValue(sourceRoots) ?? [])
            .SelectMany(root => new[] { root, Path.GetFullPath(root) })
            .ToList();
        var results = arguments.GetRequiredValue(folders);
        var night = error.WithProgress("Reading results", progress => NightReader.Read(results, roots, progress));
        night.Warnings.AddRange(accepted.Warnings);
        var nights = arguments.GetValue(history) is { } folder ? new HistoryFolder(folder) : null;
        var report = Comparison.Of(night, accepted, nights?.ReadBefore(night));
        if (night.Checks > 0)
            nights?.Write(report.Totals(), report.OpenLeaks());
        return report;
    }
}
