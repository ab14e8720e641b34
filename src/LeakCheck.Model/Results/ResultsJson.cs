using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace LeakCheck.Model;

/// <summary>Writes the lines of a results file. Each is one JSON object in UTF-8, ending in a line feed.</summary>
internal static class ResultsJson
{
    /// <summary>
    /// The files are never embedded in a page, so <c>List&lt;T&gt;</c> can stay readable. Line breaks are still
    /// escaped.
    /// </summary>
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static ReadOnlyMemory<byte> Line(RunHeader header) => Line(json =>
    {
        json.WriteString("format", ResultsFormat.Name);
        json.WriteNumber("version", header.Version);
        json.WriteString("id", header.Id);
        json.WriteString("started", header.Started.UtcDateTime);
        Optional(json, "name", header.Name);
        Optional(json, "platform", header.Platform);
        Optional(json, "root", header.Root);
    });

    public static ReadOnlyMemory<byte> Line(RunEvent happened) => Line(json =>
    {
        json.WriteString("event", ResultsFormat.Spell(happened.Moment));
        Optional(json, "test", happened.Test);
    });

    public static ReadOnlyMemory<byte> Line(CheckRecord record) => Line(json =>
    {
        json.WriteString("outcome", ResultsFormat.Spell(record.Outcome));
        Optional(json, "test", record.Test);
        json.WriteString("check", record.Check);
        Place(json, record.File, record.Line);
        json.WriteNumber("durationMs", Math.Round(record.Duration.TotalMilliseconds, 3));
        if (record.ReleasedAfter is { } released)
            json.WriteNumber("releasedAfterMs", Math.Round(released.TotalMilliseconds, 3));
        Optional(json, "message", record.Message);
        Objects(json, "leaks", record.Leaks, Write);
    });

    private static ReadOnlyMemory<byte> Line(Action<Utf8JsonWriter> writeProperties)
    {
        var buffer = new ArrayBufferWriter<byte>(512);
        using (var json = new Utf8JsonWriter(buffer, Options))
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }

        buffer.Write("\n"u8);
        return buffer.WrittenMemory;
    }

    private static void Write(Utf8JsonWriter json, Leak leak)
    {
        json.WriteString("type", leak.TypeName);
        Optional(json, "name", leak.Name);
        json.WriteNumber("count", leak.Count);
        json.WriteNumber("retainedBytes", leak.RetainedBytes);
        if (leak.Complaint != LeakText.StillAlive)
            json.WriteString("complaint", leak.Complaint);
        if (leak.HasMoreHolders)
            json.WriteBoolean("hasMoreHolders", true);
        Strings(json, "folded", leak.Folded);
        Strings(json, "among", leak.Among);
        if (leak.Pile > 0)
            json.WriteNumber("pile", leak.Pile);
        Objects(json, "traces", leak.Traces, Write);
    }

    private static void Write(Utf8JsonWriter json, LeakTrace trace)
    {
        json.WriteString("signature", trace.Signature);
        Strings(json, "formerSignatures", trace.FormerSignatures);
        json.WriteString("kind", trace.Kind.ToString());
        json.WriteString("cause", trace.Cause);
        Optional(json, "advice", trace.Advice);
        Optional(json, "blamed", trace.BlamedReference);
        if (trace.KnownReason is not null)
            json.WriteString("knownReason", trace.KnownReason);
        Objects(json, "steps", trace.Steps, Write);
        Strings(json, "rawPath", trace.RawPath);
    }

    private static void Write(Utf8JsonWriter json, TraceStep step)
    {
        json.WriteString("description", step.Description);
        Optional(json, "type", step.TypeName);
        Place(json, step.File, step.Line);
        if (step.IsCut)
            json.WriteBoolean("cut", true);
    }

    private static void Place(Utf8JsonWriter json, string? file, int line)
    {
        Optional(json, "file", file);
        if (line > 0)
            json.WriteNumber("line", line);
    }

    private static void Optional(Utf8JsonWriter json, string key, string? value)
    {
        if (!string.IsNullOrEmpty(value))
            json.WriteString(key, value);
    }

    private static void Strings(Utf8JsonWriter json, string key, IReadOnlyList<string> values)
    {
        if (values.Count == 0)
            return;

        json.WriteStartArray(key);
        foreach (var value in values)
            json.WriteStringValue(value);
        json.WriteEndArray();
    }

    private static void Objects<T>(
        Utf8JsonWriter json, string key, IReadOnlyList<T> values, Action<Utf8JsonWriter, T> write)
    {
        if (values.Count == 0)
            return;

        json.WriteStartArray(key);
        foreach (var value in values)
        {
            json.WriteStartObject();
            write(json, value);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
