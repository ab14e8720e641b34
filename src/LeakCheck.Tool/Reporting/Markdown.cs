using System.Text.RegularExpressions;

namespace LeakCheck.Tool.Reporting;

/// <summary>
/// Puts text into GitHub's Markdown so that it stays text: no markup, link, image or emoji comes of it.
/// </summary>
internal static partial class Markdown
{
    private const int LongestText = 1000;
    private const int LongestBlock = 8000;

    /// <summary>A sentence of failure text, whose backticks mark code.</summary>
    public static string Prose(string text)
    {
        var spans = Wording.Spans(Wording.OneLine(Wording.Clip(text, LongestText)));
        return string.Concat(
            spans.Select(span => span.IsCode ? $"<code>{Escape(span.Text)}</code>" : Escape(span.Text)));
    }

    public static string Code(string text)
    {
        text = Wording.OneLine(Wording.Clip(text, LongestText));
        var fence = Fence(text, 1);
        return text is ['`' or ' ', ..] or [.., '`' or ' '] or [] ? $"{fence} {text} {fence}" : fence + text + fence;
    }

    public static string Block(string text)
    {
        text = Wording.Lines(Wording.Clip(text, LongestBlock));
        var fence = Fence(text, 3);
        return $"{fence}text\n{text}\n{fence}";
    }

    private static string Escape(string text) => Active().Replace(text, @"\$0");

    private static string Fence(string text, int least) =>
        new('`', Backticks().Matches(text).Select(run => run.Length + 1).Append(least).Max());

    /// <summary>
    /// The punctuation that can start markup within a line, and whatever could open a list at its start.
    /// </summary>
    [GeneratedRegex(@"[\\`*_\[\]<>&|~#!$@]|:(?! )|(?<=www)\.|(?<=^ *)[-+]|(?<=^ *\d+)[.)]", RegexOptions.IgnoreCase)]
    private static partial Regex Active();

    [GeneratedRegex("`+")]
    private static partial Regex Backticks();
}
