using LeakCheck.Model;

namespace LeakCheck.Tool.Benchmarks;

/// <summary>Writes results in which every record is a different test, which is what costs the report most memory.</summary>
/// <param name="Records">How many checks.</param>
/// <param name="LeakEvery">One check in this many leaks.</param>
/// <param name="Signatures">How many different leaks they show.</param>
internal sealed record SyntheticNight(int Records, int LeakEvery, int Signatures)
{
    private const int Shards = 8;
    private const int LateEvery = 101;

    /// <summary>Returns the bytes written.</summary>
    public long Write(string folder)
    {
        Directory.CreateDirectory(folder);
        var bytes = 0L;
        for (var shard = 0; shard < Shards; shard++)
        {
            using var file = File.Create(Path.Combine(folder, shard + ResultsFormat.Extension));
            file.Write(ResultsJson.Line(new RunHeader($"shard-{shard}", DateTimeOffset.UtcNow) { Platform = ".NET 10.0.1 linux-x64", Root = "/ci/shop" }).Span);
            for (var index = shard; index < Records; index += Shards)
                file.Write(ResultsJson.Line(Record(index)).Span);
            file.Write(ResultsJson.Line(new RunEvent(RunMoment.RunEnded)).Span);
            bytes += file.Length;
        }

        return bytes;
    }

    private static Leak Leak(int number) => new($"Editor{number}",
    [
        new LeakTrace($"{number:x8}", LeakKind.InstanceEvent, $"it is subscribed to Settings.Changed{number}")
        {
            Advice = $"keep the handler in a field and remove it with -= when the Editor{number} closes.",
            BlamedReference = $"Settings.Changed{number}",
            Steps =
            [
                new TraceStep("static App.Settings") { TypeName = "Settings" },
                new TraceStep($"event Changed{number}") { IsCut = true },
                new TraceStep($"lambda in Editor{number}.Open") { File = $"/ci/shop/src/Editors/Editor{number}.cs", Line = 31 },
                new TraceStep("captured `this`") { TypeName = $"Editor{number}" },
            ],
            RawPath = ["static App.Settings", $"Settings.Changed{number}", "EventHandler._invocationList", "object[3]", "EventHandler._target"],
        },
    ])
    { Name = "editor", RetainedBytes = 1024L * (number + 1) };

    private CheckRecord Record(int index)
    {
        var check = new CheckRecord("Collected", CheckOutcome.Passed, TimeSpan.FromMilliseconds(12.5))
        {
            Test = $"Shop.Tests.Editors.EditorTests{index / 50}.Closing_the_editor_releases_it({index % 50})",
            File = $"/ci/shop/tests/Editors/EditorTests{index / 50}.cs",
            Line = 20,
        };
        return index % LeakEvery == 0
            ? check with { Outcome = CheckOutcome.Leaked, Leaks = [Leak(index / LeakEvery % Signatures)] }
            : check with { ReleasedAfter = TimeSpan.FromMilliseconds(index % LateEvery == 0 ? index % 900 : 0) };
    }
}
