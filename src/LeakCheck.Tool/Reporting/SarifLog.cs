using System.Text.Json;
using System.Text.Json.Nodes;
using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Reporting;

/// <summary>The leaks that were seen, as SARIF 2.1.0. Fixed ones are left out, which is how code scanning closes an alert.</summary>
internal static class SarifLog
{
    private const int MostTests = 20;

    public static void Write(Stream stream, Report report)
    {
        var seen = report.Leaks.Where(leak => leak.Finding is not null).ToList();
        var run = new JsonObject
        {
            ["tool"] = new JsonObject
            {
                ["driver"] = new JsonObject
                {
                    ["name"] = "LeakCheck",
                    ["semanticVersion"] = typeof(SarifLog).Assembly.GetName().Version!.ToString(3),
                    ["rules"] = List(seen.Select(leak => leak.Finding!.KindId).Distinct().Order(StringComparer.Ordinal).Select(Rule)),
                },
            },
            ["invocations"] = List([Invocation(report)]),
            ["results"] = List(seen.Select(Result)),
        };
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true });
        new JsonObject { ["$schema"] = "https://json.schemastore.org/sarif-2.1.0.json", ["version"] = "2.1.0", ["runs"] = List([run]) }.WriteTo(json);
    }

    private static JsonObject Rule(string kind) => new()
    {
        ["id"] = kind,
        ["name"] = kind,
        ["shortDescription"] = Message($"LeakCheck: {Wording.Words(kind)}"),
    };

    private static JsonObject Invocation(Report report)
    {
        var errors = report.Night.Problems.Concat(report.Unmade.Select(check => $"{Wording.Count(check.Count, "check")} could not be made: {check.Message}"));
        var notices = errors.Select(text => ("error", text)).Concat(report.Night.Warnings.Select(text => ("warning", text)));
        return new JsonObject
        {
            ["executionSuccessful"] = !report.IsIncomplete,
            ["toolExecutionNotifications"] = List(notices.Select(notice => new JsonObject { ["level"] = notice.Item1, ["message"] = Message(notice.text) })),
        };
    }

    private static JsonObject Result(ReportedLeak leak)
    {
        var finding = leak.Finding!;
        var isNew = leak.Standing == Standing.New;
        var location = Location(finding.Places.FirstOrDefault(place => place.IsInRepository));
        location["logicalLocations"] = List(leak.TestNames.Take(MostTests).Select(test => new JsonObject { ["fullyQualifiedName"] = test, ["kind"] = "function" }));
        var result = new JsonObject
        {
            ["ruleId"] = finding.KindId,
            ["level"] = isNew ? "error" : "note",
            ["baselineState"] = isNew ? "new" : "unchanged",
            ["message"] = Message($"{leak.Title}.{(finding.Trace.Advice.Length > 0 ? $" Fix: {finding.Trace.Advice}" : "")} Leak {leak.Signature}."),
            ["locations"] = List([location]),
            ["partialFingerprints"] = new JsonObject { ["leakSignature/v1"] = leak.Signature },
            ["suppressions"] = List(isNew ? [] : [new JsonObject { ["kind"] = leak.IsInBaseline ? "external" : "inSource", ["justification"] = leak.Reason }]),
            ["properties"] = new JsonObject { ["retainedBytes"] = finding.RetainedBytes, ["tests"] = finding.Sightings.Count },
        };
        if (finding.Trace.Steps.Count > 0)
            result["codeFlows"] = List([new JsonObject { ["threadFlows"] = List([new JsonObject { ["locations"] = List(Flow(finding)) }]) }]);
        return result;
    }

    /// <summary>Viewers want a file for every step, so a step without source borrows the result's.</summary>
    private static IEnumerable<JsonObject> Flow(Finding finding) => finding.Trace.Steps.Select(step =>
    {
        var location = Location(finding.Places.Prepend(Place.Of(step.File, step.Line)).FirstOrDefault(place => place?.IsInRepository == true));
        location["message"] = Message($"{step.Description}{(step.TypeName is null ? "" : $" → {step.TypeName}")}{(step.IsCut ? " (cut here)" : "")}");
        return new JsonObject { ["location"] = location, ["importance"] = step.IsCut ? "essential" : "important" };
    });

    private static JsonObject Location(Place? place)
    {
        if (place is null)
            return [];

        var uri = string.Join('/', place.File.Split('/').Select(Uri.EscapeDataString));
        var physical = new JsonObject { ["artifactLocation"] = new JsonObject { ["uri"] = uri, ["uriBaseId"] = "%SRCROOT%" } };
        if (place.Line > 0)
            physical["region"] = new JsonObject { ["startLine"] = place.Line };
        return new JsonObject { ["physicalLocation"] = physical };
    }

    /// <summary>In a SARIF message, square brackets make links and braces make placeholders.</summary>
    private static JsonObject Message(string text) => new()
    {
        ["text"] = string.Concat(Wording.Lines(text).Select(c => c switch { '\\' or '[' or ']' => $"\\{c}", '{' or '}' => $"{c}{c}", _ => $"{c}" })),
    };

    private static JsonArray List(IEnumerable<JsonObject> items) => [.. items];
}
