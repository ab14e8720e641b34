using System.Text.Json;

namespace LeakCheck.Tool.Files;

/// <summary>
/// Reads the keys of a JSON object. A wrong one throws <see cref="FormatException"/>, worded for the user.
/// </summary>
internal static class JsonFields
{
    public static string Text(this JsonElement owner, string key) =>
        owner.OptionalText(key) ?? throw new FormatException($"\"{key}\" is missing.");

    public static string? OptionalText(this JsonElement owner, string key) => owner.Field(key)?.AsText($"\"{key}\"");

    public static string AsText(this JsonElement value, string what)
    {
        try
        {
            return value.ValueKind == JsonValueKind.String
                ? value.GetString()!
                : throw new FormatException($"{what} must be text in double quotes.");
        }
        catch (InvalidOperationException)
        {
            throw new FormatException($"{what} is not valid Unicode.");
        }
    }

    public static double? Number(this JsonElement owner, string key, double most) => owner.Field(key) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Number } value when value.TryGetDouble(out var number) && IsWithin(number, most) =>
            number,
        _ => throw new FormatException($"\"{key}\" must be a number from 0 to {most:N0}."),
    };

    public static bool Flag(this JsonElement owner, string key) => owner.Field(key)?.ValueKind switch
    {
        null or JsonValueKind.False => false,
        JsonValueKind.True => true,
        _ => throw new FormatException($"\"{key}\" must be true or false."),
    };

    public static IReadOnlyList<T> List<T>(this JsonElement owner, string key, Func<JsonElement, T> read) =>
        owner.Field(key) switch
        {
            null => Array.Empty<T>(),
            { ValueKind: JsonValueKind.Array } items => [.. items.EnumerateArray().Select(read)],
            _ => throw new FormatException($"\"{key}\" must be a list."),
        };

    public static string AsSignature(this string text) =>
        text.Trim() is { Length: 8 } digits && digits.All(char.IsAsciiHexDigit)
            ? digits.ToLowerInvariant()
            : throw new FormatException(
                $"\"{Wording.Clip(text, 40)}\" is not a signature, which is eight hexadecimal digits.");

    /// <summary>
    /// The parser's complaint without its positions, which count from zero, and without its advice to programmers.
    /// </summary>
    public static string Complaint(this JsonException exception) =>
        exception.Message.Contains("maximum configured depth", StringComparison.Ordinal)
            ? $"the JSON is nested deeper than the limit of {Limits.JsonDepth} levels."
            : "the JSON is damaged. " + Wording.Clip(FirstPart(exception.Message), 200);

    public static string NewerVersion(string what, double version, int known) =>
        $"{what} has format version {version}, and this leakcheck reads up to version {known}. Update it with: "
        + "dotnet tool update LeakCheck.Tool";

    private static bool IsWithin(double number, double most) => number >= 0 && number <= most;

    private static string FirstPart(string message) =>
        message.Split([" Path: ", " LineNumber: ", " Change the reader"], StringSplitOptions.None)[0];

    private static JsonElement? Field(this JsonElement owner, string key)
    {
        if (owner.ValueKind != JsonValueKind.Object)
            throw new FormatException($"expected an object with \"{key}\".");

        try
        {
            return owner.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;
        }
        catch (InvalidOperationException)
        {
            throw new FormatException("a key is not valid Unicode.");
        }
    }
}
