using System.Text;

namespace LeakCheck.Model;

/// <summary>Redraws a failure in ASCII for a console that would show a question mark for its arrow.</summary>
internal static class PlainText
{
    public const string Variable = "LEAKCHECK_TEXT";

    private static readonly (string Symbol, string Plain)[] Forms = [("└─", "+-"), ("←", "<-"), ("…", "...")];

    public static string ForConsole(string text) =>
        For(text, Console.OutputEncoding, Environment.GetEnvironmentVariable(Variable));

    /// <summary>A bad setting is noted and not thrown, since that would hide the leak.</summary>
    public static string For(string text, Encoding console, string? setting) => setting switch
    {
        null or "" => CanShowAll(console) ? text : Redraw(text),
        "plain" => Redraw(text),
        "unicode" => text,
        _ => $"{For(text, console, null)}\n\n{Variable} is \"{setting}\". Set it to plain or unicode, or unset it.",
    };

    private static bool CanShowAll(Encoding console)
    {
        var symbols = string.Concat(Forms.Select(form => form.Symbol));
        try
        {
            return console.GetString(console.GetBytes(symbols)) == symbols;
        }
        catch (EncoderFallbackException)
        {
            return false;
        }
    }

    private static string Redraw(string text) =>
        Forms.Aggregate(text, (redrawn, form) => redrawn.Replace(form.Symbol, form.Plain, StringComparison.Ordinal));
}
