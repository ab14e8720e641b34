namespace LeakCheck.Checking;

/// <summary>Turns the source text of an argument into a name for the failure text.</summary>
internal static class Expressions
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

    /// <summary>Names the elements of <c>[a, b]</c> or <c>new[] { a, b }</c> as written, and of a variable by index.</summary>
    public static Func<int, string?> ElementNames(string? expression)
    {
        var text = expression?.Trim() ?? "";
        var open = text.StartsWith('[') && text.EndsWith(']') ? 0
            : text.StartsWith("new", StringComparison.Ordinal) && text.EndsWith('}') ? text.IndexOf('{') : -1;
        if (open < 0)
            return index => IsPath(text) ? $"{text}[{index}]" : null;

        var elements = text[(open + 1)..^1].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return Array.TrueForAll(elements, IsPath) ? index => index < elements.Length ? AsName(elements[index]) : null : _ => null;
    }

    private static bool IsPath(string text) =>
        text is { Length: > 0 and <= LongestName } && text[0] != '.' && text.All(c => char.IsLetterOrDigit(c) || c is '_' or '.' or '!' or '@');
}
