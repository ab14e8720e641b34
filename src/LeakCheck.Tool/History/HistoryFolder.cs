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

/// <summary>
/// A folder with two files for each night, named so that they sort by time: its totals, and its open leaks.
/// </summary>
/// <remarks>Each night carries the open leaks forward, so of those large files only the latest is read.</remarks>
internal sealed class HistoryFolder(string folder)
{
    private const int NightsInTrend = 30;
    private const string Totals = "night-";
    private const string Leaks = "leaks-";

    /// <summary>Earlier reports of the night in hand, perhaps made before every shard had finished.</summary>
    private readonly List<string> superseded = [];

    public Past ReadBefore(Night night)
    {
        if (File.Exists(folder))
            throw new InputException($"The history {folder} is a file. Name a folder; it is created if need be.");
        if (!Directory.Exists(folder))
            return Past.None;

        var runs = night.Runs.Select(run => run.Id).ToHashSet();
        var stamps = Directory.EnumerateFiles(folder, $"{Totals}*.json")
            .Select(path => Path.GetFileNameWithoutExtension(path)[Totals.Length..]);
        var earlier = new List<(string Stamp, PastNight Night)>();
        foreach (var stamp in stamps.OrderDescending(StringComparer.Ordinal))
        {
            var past = Read(Totals, stamp, ParseTotals);
            if (past.Runs.Any(runs.Contains))
                superseded.Add(stamp);
            else if (past.Time <= night.Time)
                earlier.Insert(0, (stamp, past));
            if (earlier.Count == NightsInTrend - 1)
                break;
        }

        if (earlier.Count == 0)
            return Past.None;
        return new Past([.. earlier.Select(each => each.Night)], Read(Leaks, earlier[^1].Stamp, ParseLeaks));
    }

    /// <summary>A night exists once its totals do, so they are written last and deleted first.</summary>
    public void Write(PastNight night, IReadOnlyList<OpenLeak> open)
    {
        var stamp = $"{night.Time.UtcDateTime:yyyyMMdd-HHmmss-fff}-{Signatures.Of(night.Runs)}";
        Write(PathOf(Leaks, stamp), open, HistoryJson.Default.IReadOnlyListOpenLeak);
        Write(PathOf(Totals, stamp), night, HistoryJson.Default.PastNight);
        foreach (var old in superseded.Where(old => old != stamp))
        {
            File.Delete(PathOf(Totals, old));
            File.Delete(PathOf(Leaks, old));
        }
    }

    private static void Write<T>(string path, T value, JsonTypeInfo<T> type) =>
        AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, value, type));

    private static PastNight ParseTotals(string path)
    {
        var options = new JsonDocumentOptions { MaxDepth = Limits.JsonDepth };
        using var document = JsonDocument.Parse(TextFile.ReadAsUtf8(path), options);
        if (document.RootElement.Number("version", int.MaxValue) is { } version and > PastNight.CurrentVersion)
            throw InputException.At(path, 1, JsonFields.NewerVersion("the file", version, PastNight.CurrentVersion));

        var night = document.Deserialize(HistoryJson.Default.PastNight);
        return night is { Runs: not null, New: >= 0, Known: >= 0, Fixed: >= 0 }
            ? night
            : throw new FormatException("a value is null or negative.");
    }

    private static IReadOnlyList<OpenLeak> ParseLeaks(string path)
    {
        Limits.Require(new FileInfo(path), path, Limits.StreamedFileBytes);
        using var stream = File.OpenRead(path);
        var leaks = JsonSerializer.Deserialize(stream, HistoryJson.Default.IReadOnlyListOpenLeak);
        if (leaks is null || !leaks.All(leak => leak is { Signature: not null, Title: not null, Tests: not null }))
            throw new FormatException("a value is null.");
        return leaks;
    }

    private string PathOf(string kind, string stamp) => Path.Combine(folder, $"{kind}{stamp}.json");

    private T Read<T>(string kind, string stamp, Func<string, T> parse)
    {
        var path = PathOf(kind, stamp);
        var remedy = $" Delete {Path.GetFileName(PathOf(Totals, stamp))} to go on without that night.";
        try
        {
            return File.Exists(path) ? parse(path) : throw new InputException($"{path} is missing.{remedy}");
        }
        catch (JsonException exception)
        {
            throw InputException.At(path, (exception.LineNumber ?? 0) + 1, exception.Complaint() + remedy);
        }
        catch (FormatException exception)
        {
            throw InputException.At(path, 1, exception.Message + remedy);
        }
    }
}
