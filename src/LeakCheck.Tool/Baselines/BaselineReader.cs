using System.Globalization;
using System.Text;
using System.Text.Json;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Baselines;

/// <summary>
/// Reads a baseline as people save it: any Unicode encoding, comments, trailing commas, keys in any case.
/// </summary>
internal sealed class BaselineReader
{
    private const int MostWarnings = 10;

    private static readonly JsonDocumentOptions Options = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        MaxDepth = Limits.JsonDepth,
    };

    private readonly byte[] text;
    private readonly string path;
    private readonly List<string> warnings = [];

    /// <summary>Where the part being read starts, for an error's line number.</summary>
    private long position;

    private int unreadDates;

    private BaselineReader(string path) => (this.path, text) = (path, TextFile.ReadAsUtf8(path));

    private int Line => text.AsSpan(0, (int)position).Count((byte)'\n') + 1;

    public static Baseline Read(string path)
    {
        if (Directory.Exists(path))
            throw new InputException($"The baseline {path} is a folder. Name a file, such as leaks.baseline.json.");
        if (!File.Exists(path))
        {
            throw new InputException(
                $"The baseline {path} does not exist. Create it with: leakcheck accept <folder> --baseline {path}");
        }

        var reader = new BaselineReader(path);
        try
        {
            return reader.text.AsSpan().Trim(" \t\n"u8).IsEmpty ? Baseline.Empty : reader.ReadBaseline();
        }
        catch (JsonException exception)
        {
            var hasConflict = reader.text.AsSpan().IndexOf("\n<<<<<<< "u8) >= 0;
            var hint = hasConflict ? " The file has an unresolved merge conflict." : "";
            throw InputException.At(path, (exception.LineNumber ?? 0) + 1, exception.Complaint() + hint);
        }
        catch (FormatException exception)
        {
            throw InputException.At(path, reader.Line, exception.Message);
        }
    }

    /// <summary>
    /// Takes the keys in <paramref name="known"/>, whatever their case, and leaves the rest in the notes.
    /// </summary>
    private static Dictionary<string, JsonElement> Keys(JsonElement json, Notes notes, params string[] known)
    {
        if (json.ValueKind != JsonValueKind.Object)
            throw new FormatException($"expected an object with \"{known[0]}\".");

        var values = new Dictionary<string, JsonElement>();
        foreach (var property in json.EnumerateObject())
        {
            var key = Array.Find(known, name => name.Equals(property.Name.Trim(), StringComparison.OrdinalIgnoreCase));
            var hasValue = property.Value.ValueKind != JsonValueKind.Null;
            if (key is null)
                notes.Keys.Add((property.Name, BaselineWriter.Compact(property.Value)));
            else if (hasValue && values.ContainsKey(key))
                throw new FormatException($"\"{key}\" is given twice.");
            else if (hasValue)
                values.Add(key, property.Value);
        }

        return values;
    }

    private static Dictionary<string, int> ReadTests(JsonElement json)
    {
        if (json.ValueKind != JsonValueKind.Array)
            throw new FormatException("\"tests\" must be a list.");

        var tests = new Dictionary<string, int>();
        foreach (var item in json.EnumerateArray())
        {
            var (name, ordinal) = item.ValueKind == JsonValueKind.Object
                ? ReadLaterCheck(item)
                : (item.AsText("an item of \"tests\""), 1);
            tests[name] = Math.Max(ordinal, tests.GetValueOrDefault(name));
        }

        return tests;
    }

    private static (string Name, int Ordinal) ReadLaterCheck(JsonElement json)
    {
        var keys = Keys(json, new Notes(), "name", "check");
        return (keys.GetValueOrDefault("name").AsText("a test's \"name\""), ReadCount(keys, "check"));
    }

    private static int ReadCount(Dictionary<string, JsonElement> keys, string key)
    {
        if (!keys.TryGetValue(key, out var value))
            return 1;

        var text = value.ToString();
        var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var count);
        var isCount = isNumber && count is >= 1 and <= int.MaxValue && count % 1 == 0;
        return isCount ? (int)count : throw new FormatException($"\"{key}\" must be a whole number from 1.");
    }

    private BaselineEntry ReadEntry(JsonElement json, Notes notes)
    {
        var keys = Keys(json, notes, "signature", "leak", "reason", "firstSeen", "tests");
        string? Text(string key) => keys.TryGetValue(key, out var value) ? value.AsText($"\"{key}\"") : null;

        var signature = Text("signature") ?? throw new FormatException("this entry has no \"signature\".");
        var entry = new BaselineEntry(signature.AsSignature())
        {
            Title = Text("leak") ?? "",
            Reason = Text("reason") ?? "",
            Tests = keys.TryGetValue("tests", out var tests) ? ReadTests(tests) : [],
            Notes = notes,
        };
        return keys.TryGetValue("firstSeen", out var date) ? WithDate(entry, date) : entry;
    }

    /// <summary>No verdict rests on the date, so one that cannot be read stops nothing.</summary>
    private BaselineEntry WithDate(BaselineEntry entry, JsonElement value)
    {
        var typed = value.ToString();
        if (string.IsNullOrWhiteSpace(typed))
            return entry;

        var readings = TypedDate.Readings(typed);
        if (readings is [var date])
            return entry with { FirstSeen = date };

        var json = BaselineWriter.Compact(value);
        var choices = string.Join(" or ", readings.Select(Wording.Date));
        var doubt = readings.Count == 0 ? "is not a full date" : $"may be {choices}";
        unreadDates++;
        if (unreadDates <= MostWarnings)
        {
            warnings.Add(
                $"{path}, line {Line}: the \"firstSeen\" of {entry.Signature} is ignored, "
                + $"as {Wording.Clip(json, 40)} {doubt}. Write it as year-month-day, such as 2030-01-31.");
        }

        return entry with { UnreadDate = json };
    }

    private Baseline ReadBaseline()
    {
        using var document = JsonDocument.Parse(text, Options);
        try
        {
            var layout = BaselineLayout.Of(text);
            position = layout.VersionStart;
            var keys = Keys(document.RootElement, layout.FileNotes, "leaks", "version");
            var version = ReadCount(keys, "version");
            if (version > Baseline.Version)
                throw new FormatException(JsonFields.NewerVersion("the baseline", version, Baseline.Version));
            if (keys.GetValueOrDefault("leaks") is not { ValueKind: JsonValueKind.Array } leaks)
                throw new FormatException("this is not a LeakCheck baseline, which has a list called \"leaks\".");

            var entries = new Dictionary<string, BaselineEntry>();
            foreach (var (json, (start, notes)) in leaks.EnumerateArray().Zip(layout.Entries))
            {
                position = start;
                var entry = ReadEntry(json, notes);
                var isFirst = entries.TryAdd(entry.Signature, entry);
                if (!isFirst)
                {
                    throw new FormatException(
                        $"the signature {entry.Signature} is listed twice. Merge the two entries.");
                }
            }

            if (unreadDates > MostWarnings)
                warnings.Add($"{path} has {Wording.Count(unreadDates - MostWarnings, "more date")} like these.");
            return new Baseline([.. entries.Values]) { Notes = layout.FileNotes, Warnings = warnings };
        }
        catch (InvalidOperationException exception) when (exception.InnerException is null or DecoderFallbackException)
        {
            throw new FormatException("a \\u escape is not valid Unicode.");
        }
    }
}
