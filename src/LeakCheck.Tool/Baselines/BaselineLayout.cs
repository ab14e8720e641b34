using System.Text;
using System.Text.Json;
using LeakCheck.Tool.Files;

namespace LeakCheck.Tool.Baselines;

/// <summary>What <see cref="JsonDocument"/> drops from a baseline: where each entry starts, and the comments.</summary>
/// <remarks>
/// A comment belongs to the entry that it is inside, or whose last line it shares, or else to the next one. Comments
/// outside the list of entries, or at its end, belong to the file.
/// </remarks>
internal sealed class BaselineLayout
{
    private const int EntryDepth = 2;

    private static readonly JsonReaderOptions Options = new()
    {
        CommentHandling = JsonCommentHandling.Allow,
        AllowTrailingCommas = true,
        MaxDepth = Limits.JsonDepth,
    };

    public Notes FileNotes { get; } = new();

    public long VersionStart { get; private set; }

    public List<(long Start, Notes Notes)> Entries { get; } = [];

    public static BaselineLayout Of(byte[] text)
    {
        var layout = new BaselineLayout();
        var reader = new Utf8JsonReader(text, Options);
        var key = "";
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.Comment)
            {
                layout.FileNotes.Comments.Add(Comment(text, reader));
            }
            else if (reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 })
            {
                key = reader.GetString()!.Trim().ToLowerInvariant();
                if (key == "version")
                    layout.VersionStart = reader.TokenStartIndex;
            }
            else if (reader is { TokenType: JsonTokenType.StartArray, CurrentDepth: 1 } && key == "leaks")
            {
                layout.ReadEntries(text, ref reader);
            }
        }

        return layout;
    }

    private static string Comment(byte[] text, in Utf8JsonReader reader)
    {
        var body = Encoding.UTF8.GetString(reader.ValueSpan);
        return text[reader.TokenStartIndex + 1] == '*' ? $"/*{body}*/" : $"//{body.TrimEnd()}";
    }

    private static long EndOfLineAt(byte[] text, long position)
    {
        var end = Array.IndexOf(text, (byte)'\n', (int)position);
        return end >= 0 ? end : text.Length;
    }

    private static bool EndsEntry(in Utf8JsonReader reader) =>
        reader is { CurrentDepth: EntryDepth, TokenType: JsonTokenType.EndObject or JsonTokenType.EndArray };

    private void ReadEntries(byte[] text, ref Utf8JsonReader reader)
    {
        var next = new Notes();
        var (isInside, endOfLine) = (false, -1L);
        while (reader.Read() && (reader.TokenType == JsonTokenType.Comment || reader.CurrentDepth >= EntryDepth))
        {
            if (reader.TokenType == JsonTokenType.Comment)
            {
                var belongsToLast = isInside || reader.TokenStartIndex < endOfLine;
                var notes = belongsToLast ? Entries[^1].Notes : next;
                notes.Comments.Add(Comment(text, reader));
            }
            else if (EndsEntry(reader))
            {
                isInside = false;
                if (reader.TokenStartIndex > endOfLine)
                    endOfLine = EndOfLineAt(text, reader.TokenStartIndex);
            }
            else if (reader.CurrentDepth == EntryDepth)
            {
                Entries.Add((reader.TokenStartIndex, next));
                (isInside, next) = (true, new Notes());
            }
        }

        FileNotes.Comments.AddRange(next.Comments);
    }
}
