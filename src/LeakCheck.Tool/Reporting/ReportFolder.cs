using System.Text;
using LeakCheck.Tool.Files;
using LeakCheck.Tool.Html;
using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Reporting;

/// <summary>The three files of a report.</summary>
internal static class ReportFolder
{
    public const string Page = "index.html";
    public const string Summary = "summary.md";
    public const string Sarif = "leaks.sarif";

    public static void Write(string folder, Report report, FileLine fallback)
    {
        AtomicFile.Write(Path.Combine(folder, Page), stream => HtmlReport.Write(stream, report));
        AtomicFile.Write(
            Path.Combine(folder, Summary), stream => stream.Write(Encoding.UTF8.GetBytes(MarkdownSummary.Of(report))));
        AtomicFile.Write(Path.Combine(folder, Sarif), stream => SarifLog.Write(stream, report, fallback));
    }
}
