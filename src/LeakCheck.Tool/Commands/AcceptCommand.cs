using System.CommandLine;
using LeakCheck.Tool.Baselines;
using LeakCheck.Tool.Nights;
using LeakCheck.Tool.Reading;

namespace LeakCheck.Tool.Commands;

/// <summary><c>leakcheck accept</c>.</summary>
internal sealed class AcceptCommand : ToolCommand
{
    private readonly Terminal output;
    private readonly Terminal error;
    private readonly Argument<string[]> folders = Folders();
    private readonly Option<string> baseline =
        Text("--baseline", "file", "The baseline to create or update.", required: true);
    private readonly Option<string> reason =
        Text("--reason", "text", "The reason to give the leaks that this run adds.");

    public AcceptCommand(Terminal output, Terminal error)
        : base("accept", "Add a night's new leaks to the baseline, and remove the fixed ones.")
    {
        (this.output, this.error) = (output, error);
        Add(folders);
        Add(baseline);
        Add(reason);
    }

    public override string Notes => """
        Reasons, comments and keys of your own stay in the file. So does a leak whose tests did not run.

        Example:
          leakcheck accept results --baseline leaks.baseline.json --reason "Goes with the old editor"

        Exit codes:
          0  The baseline is written.
          2  Bad usage, unreadable input, a test run that did not end, or a folder without results.
             The baseline is unchanged.
        """;

    protected override int Run(ParseResult arguments)
    {
        var path = arguments.GetRequiredValue(baseline);
        var old = Path.Exists(path) ? BaselineReader.Read(path) : Baseline.Empty;
        var results = arguments.GetRequiredValue(folders);
        var night = error.WithProgress("Reading results", progress => NightReader.Read(results, [], progress));
        night.Warnings.AddRange(old.Warnings);
        night.Warnings.ForEach(error.Warn);
        night.Problems.ForEach(error.Fail);
        if (night.Problems.Count > 0)
            return ExitCode.NoVerdict;

        var acceptance = Acceptance.Of(old, night, arguments.GetValue(reason) ?? "");
        BaselineWriter.Write(path, acceptance.Baseline);
        foreach (var check in night.Unmade)
        {
            error.Warn(
                $"{Wording.Count(check.Count, "check")} could not be made, which no baseline excuses: "
                + $"{Wording.FirstLine(check.Message)}");
        }

        foreach (var entry in acceptance.Added)
        {
            output.Line(Terminal.Doubtful, "added    ", $"{entry.Signature}  {entry.Title}");
            var finding = night.Findings[entry.Signature];
            if (!finding.IsFailedAssertion && SeenLeak.IsUntraced(finding.Trace))
            {
                error.Warn(
                    $"{entry.Signature} has no trace, so its entry excuses every untraced {finding.Leak.TypeName}, "
                    + "whatever holds it.");
            }
        }

        foreach (var entry in old.Entries.Where(entry => night.IsSuperseded(entry.Signature)))
        {
            var successors = night.SuccessorsOf(entry.Signature).Select(finding => finding.Signature);
            var names = string.Join(", ", successors.Order(StringComparer.Ordinal));
            output.Line(Terminal.Good, "renamed  ", $"{entry.Signature} to {names}  {entry.Title}");
        }

        foreach (var entry in acceptance.Removed)
        {
            var excuse = entry.Reason.Length > 0 ? $" (reason: {entry.Reason})" : "";
            output.Line(Terminal.Good, "removed  ", $"{entry.Signature}  {entry.Title}{excuse}");
        }

        var listed = Wording.Count(acceptance.Baseline.Entries.Count, "leak");
        var changes = $"{acceptance.Added.Count:N0} added, {acceptance.Removed.Count:N0} removed as fixed";
        output.Line($"{path} lists {listed}: {changes}.");
        return ExitCode.Clean;
    }
}
