using System.Globalization;
using System.Text;
using System.Text.Json;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Baselines;

/// <summary>Reads a baseline as people save it: any Unicode encoding, comments, trailing commas, keys in any case.</summary>
internal sealed class BaselineReader
{
    private static readonly JsonDocumentOptions Options = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        MaxDepth = Limits.JsonDepth,
    };

    private readonly byte[] text;

    /// <summary>Where the part being read starts, for an error's line number.</summary>
    private long position;

    private BaselineReader(byte[] text) => this.text = text;

    public static Baseline Read(string path)
    {
        if (Directory.Exists(path))
            throw new InputException($"The baseline {path} is a folder. Name a file, such as leaks.baseline.json.");
        if (!File.Exists(path))
            throw new InputException($"The baseline {path} does not exist. Create it with: leakcheck accept <folder> --baseline {path}");

        var reader = new BaselineReader(TextFile.ReadAsUtf8(path));
        try
        {
            return reader.text.AsSpan().Trim(" \t\n"u8).IsEmpty ? Baseline.Empty : reader.ReadBaseline();
        }
        catch (JsonException exception)
        {
            var hint = reader.text.AsSpan().IndexOf("\n<<<<<<< "u8) >= 0 ? " The file has an unresolved merge conflict." : "";
            throw InputException.At(path, (exception.LineNumber ?? 0) + 1, exception.Complaint() + hint);
        }
        catch (FormatException exception)
        {
            throw InputException.At(path, reader.text.AsSpan(0, (int)reader.position).Count((byte)'\n') + 1, exception.Message);
        }
    }

    /// <summary>Takes the keys in <paramref name="known"/>, whatever their case, and leaves the rest in the notes.</summary>
    private static Dictionary<string, JsonElement> Keys(JsonElement json, Notes notes, params string[] known)
    {
        if (json.ValueKind != JsonValueKind.Object)
            throw new FormatException($"expected an object with \"{known[0]}\".");

        var values = new Dictionary<string, JsonElement>();
        foreach (var property in json.EnumerateObject())
        {
            var key = Array.Find(known, name => name.Equals(property.Name.Trim(), StringComparison.OrdinalIgnoreCase));
            if (key is null)
                notes.Keys.Add((property.Name, BaselineWriter.Compact(property.Value)));
            else if (property.Value.ValueKind != JsonValueKind.Null && !values.TryAdd(key, property.Value))
                throw new FormatException($"\"{key}\" is given twice.");
        }

        return values;
    }

    private static BaselineEntry ReadEntry(JsonElement json, Notes notes)
    {
        var keys = Keys(json, notes, "signature", "leak", "reason", "firstSeen", "tests");
        string? Text(string key) => keys.TryGetValue(key, out var value) ? value.AsText($"\"{key}\"") : null;

        return new BaselineEntry((Text("signature") ?? throw new FormatException("this entry has no \"signature\".")).AsSignature())
        {
            Title = Text("leak") ?? "",
            Reason = Text("reason") ?? "",
            FirstSeen = Text("firstSeen")?.Trim() is { Length: > 0 } date ? ReadDate(date) : null,
            Tests = keys.TryGetValue("tests", out var tests) ? ReadTests(tests) : [],
            Notes = notes,
        };
    }

    private static DateOnly ReadDate(string date) =>
        DateOnly.TryParseExact(date.Split('T', ' ')[0], ["yyyy-M-d", "yyyy/M/d"], CultureInfo.InvariantCulture, DateTimeStyles.None, out var parsed)
            ? parsed
            : throw new FormatException($"\"firstSeen\" is \"{Wording.Clip(date, 40)}\". Write it as year-month-day, such as 2030-01-31.");

    private static Dictionary<string, int> ReadTests(JsonElement json)
    {
        if (json.ValueKind != JsonValueKind.Array)
            throw new FormatException("\"tests\" must be a list.");

        var tests = new Dictionary<string, int>();
        foreach (var item in json.EnumerateArray())
        {
            var (name, ordinal) = item.ValueKind == JsonValueKind.Object ? ReadLaterCheck(item) : (item.AsText("an item of \"tests\""), 1);
            tests[name] = Math.Max(ordinal, tests.GetValueOrDefault(name));
        }

        return tests;
    }

    private static (string Name, int Ordinal) ReadLaterCheck(JsonElement json)
    {
        var keys = Keys(json, new Notes(), "name", "check");
        return (keys.GetValueOrDefault("name").AsText("a test's \"name\""), ReadCount(keys, "check"));
    }

    private static int ReadCount(Dictionary<string, JsonElement> keys, string key) =>
        !keys.TryGetValue(key, out var value) ? 1
        : decimal.TryParse(value.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var count) && count is >= 1 and <= int.MaxValue && count % 1 == 0 ? (int)count
        : throw new FormatException($"\"{key}\" must be a whole number from 1.");

    private Baseline ReadBaseline()
    {
        using var document = JsonDocument.Parse(text, Options);
        try
        {
            var layout = BaselineLayout.Of(text);
            position = layout.VersionStart;
            var keys = Keys(document.RootElement, layout.FileNotes, "leaks", "version");
            if (ReadCount(keys, "version") is var version and > Baseline.Version)
                throw new FormatException(JsonFields.NewerVersion("the baseline", version, Baseline.Version));
            if (keys.GetValueOrDefault("leaks") is not { ValueKind: JsonValueKind.Array } leaks)
                throw new FormatException("this is not a LeakCheck baseline, which has a list called \"leaks\".");

            var entries = new Dictionary<string, BaselineEntry>();
            foreach (var (json, (start, notes)) in leaks.EnumerateArray().Zip(layout.Entries))
            {
                position = start;
                var entry = ReadEntry(json, notes);
                if (!entries.TryAdd(entry.Signature, entry))
                    throw new FormatException($"the signature {entry.Signature} is listed twice. Merge the two entries.");
            }

            return new Baseline([.. entries.Values]) { Notes = layout.FileNotes };
        }
        catch (InvalidOperationException exception) when (exception.InnerException is null or DecoderFallbackException)
        {
            throw new FormatException("a \\u escape is not valid Unicode.");
        }
    }
}
