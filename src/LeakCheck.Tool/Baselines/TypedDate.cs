using System.Globalization;
using System.Text.RegularExpressions;

namespace LeakCheck.Tool.Baselines;

/// <summary>Reads a date as a person or a spreadsheet writes it, and never guesses the order of its parts.</summary>
internal static partial class TypedDate
{
    private static readonly DateTimeFormatInfo English = DateTimeFormatInfo.InvariantInfo;

    /// <summary>The days that the text can mean: none if it is no date, and two for the likes of 01/02/2030.</summary>
    public static List<DateOnly> Readings(string text)
    {
        var words = Word().Matches(Filler().Replace(text, " ")).Select(word => word.Value);
        string[] parts = [.. words.Where(word => IndexIn(English.DayNames, word) < 0)];
        DateOnly?[] readings = parts switch
        {
            [{ Length: 8 } digits] => [Day(digits[..4], digits[4..6], digits[6..])],
            [var year, var month, var day] when IsYear(year) => [Day(year, month, day)],
            [var first, var second, var year] => [Day(year, second, first), Day(year, first, second)],
            _ => [],
        };
        return [.. readings.OfType<DateOnly>().Distinct()];
    }

    private static bool IsYear(string text) => text.Length == 4 && text.All(char.IsAsciiDigit);

    private static DateOnly? Day(string year, string month, string day)
    {
        var named = IndexIn(English.MonthNames, month);
        var text = named < 0 ? $"{year}-{month}-{day}" : $"{year}-{named + 1}-{day}";
        return DateOnly.TryParseExact(text, "yyyy-M-d", English, DateTimeStyles.None, out var date) ? date : null;
    }

    private static int IndexIn(string[] names, string word) => word.Length < 3
        ? -1
        : Array.FindIndex(names, name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>A time of day with all that follows it, the ending of an ordinal, and the words between parts.</summary>
    [GeneratedRegex(@"(?i)(?<=\d)T\d.*|\s(at\s)?\d\d?:\d\d.*|(?<=\d)(st|nd|rd|th|Z)\b|\bof\b|[年月日]")]
    private static partial Regex Filler();

    [GeneratedRegex(@"\d+|\p{L}+")]
    private static partial Regex Word();
}
