using System.Text.Json;
using System.Text.Json.Nodes;
using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Reporting;

/// <summary>
/// The new leaks, as SARIF 2.1.0 that GitHub's code scanning takes. It ignores <c>suppressions</c> and closes an alert
/// only when its result is gone, so known leaks are left out as fixed ones are.
/// </summary>
internal static class SarifLog
{
    /// <summary>GitHub keeps this many results and steps, and refuses a file that is far over either.</summary>
    public const int MostResults = 5000;
    private const int MostSteps = 1000;
    private const int MostTests = 20;

    public static void Write(Stream stream, Report report, FileLine fallback)
    {
        var seen = report.With(Standing.New).Take(MostResults).ToList();
        var kinds = seen.Select(leak => leak.Finding!.KindId).Distinct().Order(StringComparer.Ordinal);
        var run = new JsonObject
        {
            ["tool"] = new JsonObject
            {
                ["driver"] = new JsonObject
                {
                    ["name"] = "LeakCheck",
                    ["semanticVersion"] = typeof(SarifLog).Assembly.GetName().Version!.ToString(3),
                    ["rules"] = List(kinds.Select(Rule)),
                },
            },
            ["invocations"] = List([Invocation(report)]),
            ["results"] = List(seen.Select(leak => Result(leak, fallback))),
        };
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true });
        var log = new JsonObject
        {
            ["$schema"] = "https://json.schemastore.org/sarif-2.1.0.json",
            ["version"] = "2.1.0",
            ["runs"] = List([run]),
        };
        log.WriteTo(json);
    }

    private static JsonObject Rule(string kind) => new()
    {
        ["id"] = kind,
        ["name"] = kind,
        ["shortDescription"] = Message($"LeakCheck: {Wording.Words(kind)}"),
        ["fullDescription"] = Message(SarifRules.Description(kind)),
        ["help"] = new JsonObject { ["text"] = SarifRules.Help(kind), ["markdown"] = SarifRules.Help(kind) },
        ["defaultConfiguration"] = new JsonObject { ["level"] = "error" },
        ["properties"] = new JsonObject
        {
            ["tags"] = new JsonArray("reliability", "memory-leak"),
            ["problem.severity"] = "error",
        },
    };

    private static JsonObject Invocation(Report report)
    {
        var unmade =
            report.Unmade.Select(check => $"{Wording.Count(check.Count, "check")} could not be made: {check.Message}");
        var errors = report.Night.Problems.Concat(unmade).Select(text => Notice("error", text));
        var warnings = report.Night.Warnings.Select(text => Notice("warning", text));
        return new JsonObject
        {
            ["executionSuccessful"] = !report.IsIncomplete,
            ["toolExecutionNotifications"] = List(errors.Concat(warnings)),
        };
    }

    private static JsonObject Notice(string level, string text) =>
        new() { ["level"] = level, ["message"] = Message(text) };

    private static JsonObject Test(string name) => new() { ["fullyQualifiedName"] = name, ["kind"] = "function" };

    private static JsonObject Result(ReportedLeak leak, FileLine fallback)
    {
        var finding = leak.Finding!;
        var own = finding.Places.FirstOrDefault(place => place.IsInRepository);
        var location = Location(own ?? fallback);
        location["logicalLocations"] = List(leak.TestNames.Take(MostTests).Select(Test));
        var fix = finding.Trace.Advice.Length > 0 ? $" Fix: {finding.Trace.Advice}" : "";
        var aside = own is null ? " No line of it is known, so it is shown on this file." : "";
        var result = new JsonObject
        {
            ["ruleId"] = finding.KindId,
            ["level"] = "error",
            ["baselineState"] = "new",
            ["message"] = Message($"{leak.Title}.{fix} Leak {leak.Signature}, in {finding.Example.Test}.{aside}"),
            ["locations"] = List([location]),
            ["partialFingerprints"] = new JsonObject
            {
                // GitHub reads only this key. A hash of the line would make one alert of two leaks that share it.
                ["primaryLocationLineHash"] = $"{leak.Signature}:1",
                ["leakSignature/v1"] = leak.Signature,
            },
            ["properties"] = new JsonObject
            {
                ["retainedBytes"] = finding.RetainedBytes,
                ["tests"] = finding.Sightings.Count,
            },
        };
        if (finding.Trace.Steps.Count > 0)
        {
            var flow = new JsonObject { ["locations"] = List(Flow(finding, own ?? fallback)) };
            result["codeFlows"] = List([new JsonObject { ["threadFlows"] = List([flow]) }]);
        }

        return result;
    }

    /// <summary>Viewers want a file for every step, so a step without source borrows the result's.</summary>
    private static IEnumerable<JsonObject> Flow(SeenLeak finding, FileLine borrowed) =>
        finding.Trace.Steps.TakeLast(MostSteps).Select(step => Step(step, borrowed));

    private static JsonObject Step(TraceStep step, FileLine borrowed)
    {
        var location = Location(FileLine.Of(step.File, step.Line) is { IsInRepository: true } own ? own : borrowed);
        var target = step.TypeName is null ? "" : $" → {step.TypeName}";
        var cut = step.IsCut ? " (cut here)" : "";
        location["message"] = Message(step.Description + target + cut);
        return new JsonObject { ["location"] = location, ["importance"] = step.IsCut ? "essential" : "important" };
    }

    private static JsonObject Location(FileLine place)
    {
        var line = Math.Max(1, place.Line);
        var uri = string.Join('/', place.File.Split('/').Select(Uri.EscapeDataString));
        var physical = new JsonObject
        {
            ["artifactLocation"] = new JsonObject { ["uri"] = uri, ["uriBaseId"] = "%SRCROOT%" },
            ["region"] = new JsonObject { ["startLine"] = line, ["startColumn"] = 1, ["endLine"] = line },
        };
        return new JsonObject { ["physicalLocation"] = physical };
    }

    /// <summary>In a SARIF message, square brackets make links and braces make placeholders.</summary>
    private static JsonObject Message(string text) => new()
    {
        ["text"] = string.Concat(Wording.Lines(text).Select(Escape)),
    };

    private static string Escape(char c) => c switch
    {
        '\\' or '[' or ']' => $"\\{c}",
        '{' or '}' => $"{c}{c}",
        _ => $"{c}",
    };

    private static JsonArray List(IEnumerable<JsonObject> items) => [.. items];
}
