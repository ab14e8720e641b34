using System.Text;
using System.Text.Json;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Reading;

/// <summary>Streams one results file: the header, then the records.</summary>
internal sealed class ResultsFile : IDisposable
{
    private static readonly JsonDocumentOptions Options = new() { MaxDepth = Limits.JsonDepth };

    private readonly string path;
    private readonly Action<string> warn;
    private readonly FileStream stream;
    private readonly LineReader lines;

    public ResultsFile(string path, Action<string> warn)
    {
        this.path = path;
        this.warn = warn;
        stream = Open(path);
        lines = new LineReader(stream);
    }

    public long Position => stream.Position;

    /// <summary>Opens a file that its process may still be writing.</summary>
    public static FileStream Open(string path) =>
        new(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0,
            FileOptions.SequentialScan);

    /// <summary>Returns null if the process died before it finished the header.</summary>
    public RunHeader? ReadHeader() => Next(RecordParser.Header);

    /// <summary>Returns the rest, with the paths under any of <paramref name="roots"/> made relative.</summary>
    public IEnumerable<ResultsLine> ReadLines(IReadOnlyList<string?> roots)
    {
        var shortened = new Dictionary<string, string>();
        Func<string, string> shorten = file =>
        {
            if (!shortened.ContainsKey(file))
                shortened[file] = Checkout.Relative(file, roots);
            return shortened[file];
        };
        Func<JsonElement, ResultsLine> parse = json => RecordParser.Line(json, shorten);
        while (Next(parse) is { } record)
            yield return record;
    }

    public void Dispose() => stream.Dispose();

    /// <summary>
    /// Whether the bytes are the start of a record. After a power cut, a file system may pad them with zeros.
    /// </summary>
    private static bool IsCutOff(ReadOnlySpan<byte> line)
    {
        line = line.TrimEnd((byte)0);
        try
        {
            var state = new JsonReaderState(new JsonReaderOptions { MaxDepth = Limits.JsonDepth });
            var reader = new Utf8JsonReader(line, isFinalBlock: false, state);
            while (reader.Read())
                continue;
            return line is [] or [(byte)'{', ..];
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private T? Next<T>(Func<JsonElement, T> parse)
        where T : class
    {
        try
        {
            while (lines.Next() is { } line)
            {
                if (lines.Number == 1)
                    line = WithoutMark(line);
                if (!line.Span.Trim(" \t\r"u8).IsEmpty)
                    return Parse(line, parse);
            }

            return null;
        }
        catch (Exception exception) when (exception is FormatException or JsonException)
        {
            throw InputException.At(path, lines.Number, (exception as JsonException)?.Complaint() ?? exception.Message);
        }
    }

    private static ReadOnlyMemory<byte> WithoutMark(ReadOnlyMemory<byte> line) => line.Span switch
    {
        [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] =>
            throw new FormatException("the file was converted to UTF-16. Copy results files byte for byte."),
        var bytes => bytes.StartsWith(Encoding.UTF8.Preamble) ? line[Encoding.UTF8.Preamble.Length..] : line,
    };

    private T? Parse<T>(ReadOnlyMemory<byte> line, Func<JsonElement, T> parse)
        where T : class
    {
        try
        {
            using var document = JsonDocument.Parse(line, Options);
            return parse(document.RootElement);
        }
        catch (JsonException) when (lines.IsUnfinished && IsCutOff(line.Span))
        {
            warn(
                $"{path}, line {lines.Number}: the last record is cut off and was skipped. "
                + "Its process was killed or is still running.");
            return null;
        }
    }
}
