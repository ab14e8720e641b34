using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Baselines;

/// <summary>
/// Writes a baseline for review: sorted, one fact to a line, and the same bytes for the same content.
/// </summary>
/// <remarks><see cref="Utf8JsonWriter"/> cannot write a line comment, so only the values go through it.</remarks>
internal static class BaselineWriter
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void Write(string path, Baseline baseline)
    {
        var entries = baseline.Entries.OrderBy(entry => entry.Signature, StringComparer.Ordinal).Select(Entry);
        string[] keys =
        [
            $"\"version\": {Baseline.Version}",
            .. Keys(baseline.Notes),
            $"\"leaks\": {Block('[', entries, ']', "  ")}",
        ];
        var bytes = Encoding.UTF8.GetBytes($"{Comments(baseline.Notes, "")}{Block('{', keys, '}', "")}\n");
        if (bytes.Length > Limits.DocumentBytes)
        {
            throw new InputException(
                $"{path} would be over the limit of {ByteSize.Format(Limits.DocumentBytes)}, so it was left as it is.");
        }

        AtomicFile.Write(path, stream => stream.Write(bytes));
    }

    public static string Compact<T>(T value) => JsonSerializer.Serialize(value, Readable);

    private static string Entry(BaselineEntry entry)
    {
        var tests = entry.Tests.OrderBy(test => test.Key, StringComparer.Ordinal).Select(Test);
        var date = entry.FirstSeen is { } day ? Compact(Wording.Date(day)) : entry.UnreadDate;
        string?[] keys =
        [
            $"\"signature\": {Compact(entry.Signature)}",
            $"\"leak\": {Compact(entry.Title)}",
            $"\"reason\": {Compact(entry.Reason)}",
            .. Keys(entry.Notes),
            date is null ? null : $"\"firstSeen\": {date}",
            $"\"tests\": {Block('[', tests, ']', "      ")}",
        ];
        return Comments(entry.Notes, "    ") + Block('{', keys.OfType<string>(), '}', "    ");
    }

    private static string Test(KeyValuePair<string, int> test) =>
        test.Value == 1 ? Compact(test.Key) : $"{{ \"name\": {Compact(test.Key)}, \"check\": {test.Value} }}";

    private static IEnumerable<string> Keys(Notes notes) => notes.Keys.Select(key => $"{Compact(key.Key)}: {key.Json}");

    private static string Comments(Notes notes, string indent) =>
        string.Concat(notes.Comments.Select(comment => $"{comment}\n{indent}"));

    private static string Block(char open, IEnumerable<string> items, char close, string indent) =>
        string.Join($",\n{indent}  ", items) is { Length: > 0 } body
            ? $"{open}\n{indent}  {body}\n{indent}{close}"
            : $"{open}{close}";
}
