using System.Text;
using static LeakCheck.Tool.Reporting.Markdown;

namespace LeakCheck.Tool.Reporting;

/// <summary>The report as a GitHub job summary: new leaks in full, and a line for everything else.</summary>
internal static class MarkdownSummary
{
    /// <summary>GitHub drops a summary over 1 MiB. Eight sections of this many bytes stay under it.</summary>
    private const int SectionBytes = 120_000;

    private const int MostItems = 50;
    private const int MostTests = 5;

    public static string Of(Report report)
    {
        var night = report.Night;
        int Count(Standing standing) => report.With(standing).Count();
        long[] counts =
        [
            Count(Standing.New),
            Count(Standing.Known),
            Count(Standing.Fixed),
            Count(Standing.Unchecked),
            report.UnmadeChecks,
            night.Late.Count,
        ];
        var text = new StringBuilder($"""
            ## {report.ByVerdict(incomplete: "⚠️", withNew: "❌", clean: "✅")} LeakCheck: {report.Headline}

            | New | Known | Fixed | Not rechecked | Checks not made | Released late |
            |--:|--:|--:|--:|--:|--:|
            | {string.Join(" | ", counts.Select(count => $"{count:N0}"))} |

            {report.Extent}.

            """.ReplaceLineEndings("\n"));
        Section(text, "Problems", night.Problems, problem => $"- {Prose(problem)}");
        Section(text, "Checks that could not be made", [.. report.Unmade], check =>
            $"{Wording.Count(check.Count, "check")} in {Tests([.. check.Tests])}:\n\n{Block(check.Message)}\n");
        Section(text, "New", [.. report.With(Standing.New)], InFull);
        Section(text, "Fixed", [.. report.With(Standing.Fixed)], InBrief);
        Section(text, "Known", [.. report.With(Standing.Known)], InBrief);
        Section(text, "Not rechecked", [.. report.With(Standing.Unchecked)], InBrief);
        Section(
            text,
            "Released late",
            [.. report.Late],
            late => $"- {Code(late.Test)} after {Wording.Time(late.After)}",
            most: 10);
        Section(text, "Warnings", night.Warnings, warning => $"- {Prose(warning)}");
        return text.ToString();
    }

    private static void Section<T>(
        StringBuilder text, string heading, List<T> items, Func<T, string> word, int most = MostItems)
    {
        if (items.Count == 0)
            return;

        text.Append("\n### ").Append(heading).Append("\n\n");
        var (shown, bytes) = (0, 0);
        foreach (var item in items.Take(most).Select(word))
        {
            bytes += Encoding.UTF8.GetByteCount(item);
            if (bytes >= SectionBytes)
                break;

            text.Append(item).Append('\n');
            shown++;
        }

        if (shown < items.Count)
            text.Append("\nAnd ").Append(items.Count - shown).Append($" more; see {ReportFolder.Page}.\n");
    }

    private static string InFull(ReportedLeak leak)
    {
        var finding = leak.Finding!;
        var trace = finding.Trace;
        string?[] facts =
        [
            $"Leak {Code(leak.Signature)}",
            finding.KeptBytes > 0 ? $"keeps {ByteSize.Format(finding.KeptBytes)} alive" : null,
            finding.Growth is { } growth ? $"grows {growth}" : null,
            leak.FirstSeen is { } date ? $"first seen {Wording.Date(date)}" : null,
            $"in {Tests(leak.TestNames)}",
            finding.Among.Count > 0 ? $"made while these ran: {Tests(finding.Among)}. {Wording.Narrowing}" : null,
        ];
        string?[] paragraphs =
        [
            $"#### {Prose(leak.Title)}",
            trace.Steps.Count > 0 ? Block(trace.ToString()) : null,
            finding.Details.Length > 0 ? Block(finding.Details) : null,
            trace.Advice.Length > 0 ? $"**Fix:** {Prose(trace.Advice)}" : null,
            string.Join(" · ", facts.OfType<string>()),
        ];
        return string.Join("\n\n", paragraphs.OfType<string>()) + "\n";
    }

    private static string InBrief(ReportedLeak leak)
    {
        var reason = leak.Reason.Length > 0 ? $" (reason: {Prose(leak.Reason)})" : "";
        return $"- {Code(leak.Signature)} {Prose(leak.Title)}{reason}";
    }

    private static string Tests(IReadOnlyList<string> tests)
    {
        var rest = tests.Count > MostTests ? $" and {tests.Count - MostTests:N0} more" : "";
        return string.Join(", ", tests.Take(MostTests).Select(Code)) + rest;
    }
}
