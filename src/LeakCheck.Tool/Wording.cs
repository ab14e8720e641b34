using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace LeakCheck.Tool;

/// <summary>The phrases that every output shares.</summary>
internal static partial class Wording
{
    public const string Narrowing = "To narrow it down, run them by themselves, or turn parallel tests off.";

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Date(DateOnly date) => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public static string Time(TimeSpan time) =>
        time.TotalSeconds < 1 ? $"{Math.Ceiling(time.TotalMilliseconds):0} ms" : $"{time.TotalSeconds:N1} s";

    public static string FirstLine(string text) => text.TrimStart().Split('\n', 2)[0].TrimEnd();

    public static string AfterFirstLine(string text) =>
        text.TrimStart().Split('\n', 2) is [_, var rest] ? rest.Trim('\r', '\n') : "";

    public static string Clip(string text, int most)
    {
        if (text.Length <= most)
            return text;

        var wouldSplitPair = char.IsHighSurrogate(text[most - 1]);
        return text[..(wouldSplitPair ? most - 1 : most)] + "…";
    }

    /// <summary><c>StaticEvent</c> becomes <c>Static event</c>, and <c>GCHandle</c> becomes <c>GC handle</c>.</summary>
    public static string Words(string identifier) =>
        WordStart().Replace(identifier, match => " " + match.Value.ToLowerInvariant());

    /// <summary>
    /// Spells out the characters that would act instead of being read: line breaks, a terminal's escape sequences, and
    /// the marks that reverse the direction of text.
    /// </summary>
    public static string OneLine(string text)
    {
        if (!text.Any(Acts))
            return text;

        var visible = new StringBuilder();
        foreach (var c in text)
            visible.Append(Spell(c));
        return visible.ToString();
    }

    /// <summary>Like <see cref="OneLine"/>, but keeps line breaks.</summary>
    public static string Lines(string text) =>
        string.Join('\n', text.Split('\n').Select(line => OneLine(line.TrimEnd('\r'))));

    /// <summary>Splits prose at the pairs of backticks with which failure text marks code.</summary>
    public static IEnumerable<(string Text, bool IsCode)> Spans(string prose) =>
        CodeSpan().Split(prose).Select((text, index) => (text, index % 2 == 1)).Where(span => span.text.Length > 0);

    private static string Spell(char c) => c switch
    {
        '\n' => "\\n",
        '\r' => "\\r",
        '\t' => "\\t",
        _ => Acts(c) ? $"\\u{(int)c:x4}" : c.ToString(),
    };

    private static bool Acts(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    [GeneratedRegex("(?<=.)[A-Z](?=[a-z])")]
    private static partial Regex WordStart();

    /// <summary>The backtick in a name such as <c>List`1</c> opens nothing.</summary>
    [GeneratedRegex(@"(?<!\w)`([^`\n]+)`(?!\w)")]
    private static partial Regex CodeSpan();
}
