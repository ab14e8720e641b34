using System.Text.RegularExpressions;

namespace LeakCheck.Subjects;

/// <summary>Turns the source text of an argument into a name for the failure text.</summary>
internal static partial class Expressions
{
    private const int LongestName = 60;

    /// <summary>
    /// Returns the expression if it reads as a name. One with a string or character literal never does: failure texts
    /// get published, and they hold no string contents.
    /// </summary>
    public static string? AsName(string? expression)
    {
        var name = expression?.Trim().TrimEnd('!');
        return name is { Length: > 0 and <= LongestName } && name.AsSpan().IndexOfAny("\r\n\"'{") < 0
            && !name.Contains("=>", StringComparison.Ordinal) && !name.StartsWith("new ", StringComparison.Ordinal)
            ? name
            : null;
    }

    /// <summary>
    /// Names the elements of <c>[a, b]</c>, <c>(a, b)</c> or <c>new[] { a, b }</c> as written, and of a variable by
    /// index.
    /// </summary>
    public static Func<int, string?> ElementNames(string? expression)
    {
        var text = expression?.Trim() ?? "";
        if (IsPath(text))
            return index => $"{text}[{index}]";

        var elements = Elements(text);
        return index => AsName(elements.ElementAtOrDefault(index));
    }

    /// <summary>The elements of a list that is written out, if each is a plain name.</summary>
    public static string[] Elements(string? expression)
    {
        var text = expression?.Trim() ?? "";
        var open = text switch
        {
            ['[', .., ']'] or ['(', .., ')'] => 0,
            ['n', 'e', 'w', .., '}'] => text.IndexOf('{'),
            _ => -1,
        };
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        var elements = open < 0 ? [] : text[(open + 1)..^1].Split(',', Tidy);
        return Array.TrueForAll(elements, IsPath) ? elements : [];
    }

    /// <summary>
    /// Whether the expression is a lambda or anonymous method, perhaps cast or put into a new delegate.
    /// </summary>
    public static bool IsLambda(string expression) => Lambda().IsMatch(expression);

    /// <summary>
    /// The name in source of a method, which for a local function is inside the compiler's name for it.
    /// </summary>
    public static string SourceName(string method) =>
        method.Split(">g__") is [_, var local] ? local.Split('|')[0] : method;

    [GeneratedRegex("""
        ^(\(|\s|\([\w.<>,?\s]+\)|new\s+[\w.<>,?\s]+\()*          # casts, brackets and new Action(
        ((static|async)\s+)*
        (
            (\w+|([\w.<>?\[\]]+\s+)?\([^()]*\))\s*=>               # C#
            | delegate\b
            | (Async\s+)?(Function|Sub)\s*\(                      # Visual Basic
        )
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Lambda();

    private static bool IsPath(string text) =>
        text is { Length: > 0 and <= LongestName }
        && text[0] != '.'
        && text.All(c => char.IsLetterOrDigit(c) || c is '_' or '.' or '!' or '@');
}
