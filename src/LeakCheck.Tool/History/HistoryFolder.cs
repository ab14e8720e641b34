using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using LeakCheck.Tool.Files;
using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.History;

/// <summary>The nights before this one, oldest first, and the leaks that the last of them left open.</summary>
internal sealed record Past(IReadOnlyList<PastNight> Nights, IReadOnlyList<OpenLeak> Open)
{
    public static Past None { get; } = new([], []);
}

/// <summary>A folder with one file for each night, named so that they sort by time.</summary>
internal sealed class HistoryFolder(string folder)
{
    public const int NightsInTrend = 30;

    private const string Pattern = "night-*.json";

    /// <summary>Earlier reports of the night in hand, perhaps made before every shard had finished.</summary>
    private readonly List<string> superseded = [];

    public Past ReadBefore(Night night)
    {
        if (File.Exists(folder))
            throw new InputException($"The history {folder} is a file. Name a folder; it is created if need be.");
        if (!Directory.Exists(folder))
            return Past.None;

        var runs = night.Runs.Select(run => run.Id).ToHashSet();
        var earlier = new List<(string Path, PastNight Night)>();
        foreach (var path in Directory.EnumerateFiles(folder, Pattern).OrderDescending(StringComparer.Ordinal))
        {
            var past = Read(path, HistoryJson.Default.PastNight);
            if (past.Runs.Any(runs.Contains))
                superseded.Add(path);
            else if (past.Time <= night.Time)
                earlier.Insert(0, (path, past));
            if (earlier.Count == NightsInTrend - 1)
                break;
        }

        return earlier.Count == 0
            ? Past.None
            : new Past([.. earlier.Select(each => each.Night)], Read(earlier[^1].Path, HistoryJson.Default.PastNightWithLeaks).Open);
    }

    public void Write(PastNightWithLeaks night)
    {
        var path = Path.Combine(folder, Pattern.Replace("*", $"{night.Time.UtcDateTime:yyyyMMdd-HHmmss-fff}-{Signatures.Of(night.Runs)}", StringComparison.Ordinal));
        AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, night, HistoryJson.Default.PastNightWithLeaks));
        foreach (var old in superseded.Where(old => old != path))
            File.Delete(old);
    }

    private static T Read<T>(string path, JsonTypeInfo<T> type)
        where T : PastNight
    {
        const string Remedy = " Delete the file to go on without that night.";
        try
        {
            using var document = JsonDocument.Parse(TextFile.ReadAsUtf8(path), new JsonDocumentOptions { MaxDepth = Limits.JsonDepth });
            if (document.RootElement.Number("version", int.MaxValue) is { } version and > PastNight.CurrentVersion)
                throw InputException.At(path, 1, JsonFields.NewerVersion("the file", version, PastNight.CurrentVersion));

            var night = document.Deserialize(type)!;
            var isWhole = night is { Runs: not null, New: >= 0, Known: >= 0, Fixed: >= 0 }
                && (night is not PastNightWithLeaks whole || whole.Open?.All(leak => leak is { Signature: not null, Title: not null, Tests: not null }) == true);
            return isWhole ? night : throw new FormatException("a value is null or negative.");
        }
        catch (JsonException exception)
        {
            throw InputException.At(path, (exception.LineNumber ?? 0) + 1, exception.Complaint() + Remedy);
        }
        catch (FormatException exception)
        {
            throw InputException.At(path, 1, exception.Message + Remedy);
        }
    }
}
