using LeakCheck.Tool.Reporting;

namespace LeakCheck.Tool.Commands;

/// <summary>
/// The report as a CI log shows it: enough to fix a new leak without opening the page, and the verdict last.
/// </summary>
internal static class TerminalSummary
{
    private const int MostItems = 10;

    public static void Write(Terminal terminal, Report report)
    {
        Some(terminal, [.. report.With(Standing.New)], leak =>
        {
            var finding = leak.Finding!;
            terminal.Line(Terminal.Bad, "new    ", $"{leak.Signature}  {leak.Title}");
            if ((finding.Trace.Steps.Count > 0 ? finding.Trace.ToString() : finding.Details) is { Length: > 0 } body)
                terminal.Block(body, "     ");
            if (finding.Trace.Advice.Length > 0)
                terminal.Block($"Fix: {finding.Trace.Advice}", "       ");
            terminal.Line(Terminal.Quiet, "       in ", Tests(finding.Example.Test, finding.Sightings.Count));
            if (finding.Among is [var likeliest, ..] among)
                terminal.Line(Terminal.Quiet, "     among ", $"{Tests(likeliest, among.Count)}. {Wording.Narrowing}");
            if (finding.Growth is { } growth)
                terminal.Line(Terminal.Quiet, "     grows ", growth);
            terminal.Line();
        });
        Some(terminal, [.. report.Unmade], check =>
        {
            terminal.Line(Terminal.Doubtful, "not made  ", Wording.FirstLine(check.Message));
            terminal.Line(Terminal.Quiet, "       in ", Tests(check.Tests.Min!, check.Tests.Count));
        });
        Some(
            terminal,
            [.. report.With(Standing.Fixed)],
            leak => terminal.Line(Terminal.Good, "fixed  ", $"{leak.Signature}  {leak.Title}"));

        int Count(Standing standing) => report.With(standing).Count();
        var others = $"{Count(Standing.Known):N0} known, {Count(Standing.Fixed):N0} fixed"
            + (Count(Standing.Unchecked) > 0 ? $", {Count(Standing.Unchecked):N0} not rechecked" : "");
        var style = report.ByVerdict(incomplete: Terminal.Doubtful, withNew: Terminal.Bad, clean: Terminal.Good);
        terminal.Line(style, report.Headline, report.Night.Checks == 0 ? "." : $". {others}. {report.Extent}.");
    }

    private static string Tests(string first, int count) =>
        count == 1 ? first : $"{first} and {Wording.Count(count - 1, "other test")}";

    private static void Some<T>(Terminal terminal, List<T> items, Action<T> write)
    {
        foreach (var item in items.Take(MostItems))
            write(item);
        if (items.Count > MostItems)
            terminal.Line(Terminal.Quiet, $"and {items.Count - MostItems:N0} more in the report");
    }
}
