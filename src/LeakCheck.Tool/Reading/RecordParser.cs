using System.Text.Json;
using LeakCheck.Tool.Files;
using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Reading;

/// <summary>
/// The inverse of <see cref="ResultsJson"/>. Whatever could change a verdict is checked, and unknown keys are ignored.
/// </summary>
internal static class RecordParser
{
    private const double MostMilliseconds = 1e12;
    private const double MostBytes = 1e15;

    private static readonly Dictionary<string, CheckOutcome> Outcomes =
        Enum.GetValues<CheckOutcome>().ToDictionary(ResultsFormat.Spell);
    private static readonly Dictionary<string, RunMoment> Moments =
        Enum.GetValues<RunMoment>().ToDictionary(ResultsFormat.Spell);
    private static readonly Dictionary<string, LeakKind> Kinds = Enum.GetValues<LeakKind>()
        .ToDictionary(kind => kind.ToString());

    public static RunHeader Header(JsonElement json)
    {
        if (json.OptionalText("format") != ResultsFormat.Name)
        {
            throw new FormatException(
                $"this is not a LeakCheck results file, whose first line has \"format\":\"{ResultsFormat.Name}\".");
        }

        var version = json.Number("version", int.MaxValue) ?? throw new FormatException("\"version\" is missing.");
        if (version > ResultsFormat.Version)
            throw new FormatException(JsonFields.NewerVersion("the file", version, ResultsFormat.Version));

        _ = json.Text("started");
        if (!json.GetProperty("started").TryGetDateTimeOffset(out var started))
            throw new FormatException("\"started\" is not an ISO 8601 time.");
        return new RunHeader(json.Text("id"), started)
        {
            Version = (int)version,
            Name = json.OptionalText("name"),
            Platform = json.OptionalText("platform"),
            Root = json.OptionalText("root"),
        };
    }

    /// <summary>Reads a check or an event, passing source paths through <paramref name="shorten"/>.</summary>
    public static ResultsLine Line(JsonElement json, Func<string, string> shorten)
    {
        if (json.OptionalText("outcome") is not null || json.OptionalText("event") is not { } spelled)
            return Record(json, shorten);

        if (!Moments.TryGetValue(spelled, out var moment))
        {
            throw new FormatException(
                $"\"{Wording.Clip(spelled, 40)}\" is not an event. They are {string.Join(", ", Moments.Keys)}.");
        }

        return moment == RunMoment.RunEnded
            ? new RunEvent(moment)
            : new RunEvent(moment, json.OptionalText("test") ?? TestLedger.Nameless);
    }

    private static CheckRecord Record(JsonElement json, Func<string, string> shorten)
    {
        var spelled = json.OptionalText("outcome") ?? throw new FormatException(json.OptionalText("format") is null
            ? "\"outcome\" is missing."
            : "a second header. Results files cannot be joined into one; put them side by side in a folder.");
        if (!Outcomes.TryGetValue(spelled, out var outcome))
        {
            throw new FormatException(
                $"\"{Wording.Clip(spelled, 40)}\" is not an outcome. They are {string.Join(", ", Outcomes.Keys)}.");
        }

        var leaks = json.List("leaks", leak => Leak(leak, shorten));
        var agrees = outcome switch
        {
            CheckOutcome.Leaked => leaks.Any(leak => !leak.IsKnown),
            CheckOutcome.Known => leaks.Count > 0 && leaks.All(leak => leak.IsKnown),
            _ => leaks.Count == 0,
        };
        if (!agrees)
            throw new FormatException($"the outcome \"{spelled}\" does not agree with the record's \"leaks\".");

        return new CheckRecord(json.Text("check"), outcome, Time(json, "durationMs") ?? TimeSpan.Zero)
        {
            Test = json.OptionalText("test"),
            File = File(json, shorten),
            Line = Line(json),
            ReleasedAfter = Time(json, "releasedAfterMs"),
            Message = json.OptionalText("message"),
            Leaks = leaks,
        };
    }

    private static Leak Leak(JsonElement json, Func<string, string> shorten)
    {
        var traces = json.List("traces", trace => Trace(trace, shorten));
        var type = json.Text("type");
        return new Leak(type, traces.Count > 0 ? traces : throw new FormatException("a leak has no \"traces\"."))
        {
            Name = json.OptionalText("name"),
            Count = (int)(json.Number("count", int.MaxValue) ?? 1),
            RetainedBytes = (long)(json.Number("retainedBytes", MostBytes) ?? 0),
            Complaint = json.OptionalText("complaint") ?? LeakText.StillAlive,
            HasMoreHolders = json.Flag("hasMoreHolders"),
            Folded = json.List("folded", item => item.AsText("an item of \"folded\"")),
            Among = json.List("among", item => item.AsText("an item of \"among\"")),
            Pile = (int)(json.Number("pile", int.MaxValue) ?? 0),
        };
    }

    /// <summary>A kind from a later release reads as unknown; its cause and advice still say everything.</summary>
    private static LeakTrace Trace(JsonElement json, Func<string, string> shorten) =>
        new(json.Text("signature").AsSignature(), Kinds.GetValueOrDefault(json.Text("kind")), json.Text("cause"))
        {
            Advice = json.OptionalText("advice") ?? "",
            BlamedReference = json.OptionalText("blamed"),
            KnownReason = json.OptionalText("knownReason"),
            Steps = json.List("steps", step => Step(step, shorten)),
            RawPath = json.List("rawPath", item => item.AsText("an item of \"rawPath\"")),
            FormerSignatures = json.List("formerSignatures", item => item.AsText("a former signature").AsSignature()),
        };

    private static TraceStep Step(JsonElement json, Func<string, string> shorten) => new(json.Text("description"))
    {
        TypeName = json.OptionalText("type"),
        File = File(json, shorten),
        Line = Line(json),
        IsCut = json.Flag("cut"),
    };

    private static string? File(JsonElement json, Func<string, string> shorten) =>
        json.OptionalText("file") is { Length: > 0 } file ? shorten(file) : null;

    private static int Line(JsonElement json) => (int)(json.Number("line", int.MaxValue) ?? 0);

    private static TimeSpan? Time(JsonElement json, string key) =>
        json.Number(key, MostMilliseconds) is { } milliseconds ? TimeSpan.FromMilliseconds(milliseconds) : null;
}
