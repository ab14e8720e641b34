using System.Text.Json.Nodes;
using LeakCheck.Tool.Commands;

namespace LeakCheck.Tool.Tests.Support;

internal sealed record Outcome(int Code, string Output, string Error);

/// <summary>Gives each test a scratch folder, and runs the command line on it.</summary>
[Parallelizable(ParallelScope.Self)]
internal abstract class ToolTest
{
    private DirectoryInfo scratch = null!;
    private int nights;

    /// <summary>That of the files which <see cref="Shard"/> writes.</summary>
    protected virtual int FormatVersion => ResultsFormat.Version;

    protected string BaselineFile => At("baseline.json");

    protected string Page => File.ReadAllText(At("out/index.html"));

    protected string Summary => File.ReadAllText(At("out/summary.md"));

    protected JsonNode Sarif => JsonNode.Parse(File.ReadAllText(At("out/leaks.sarif")))!;

    [SetUp]
    public void CreateScratch() => (scratch, nights) = (Directory.CreateTempSubdirectory("leakcheck tëst "), 0);

    [TearDown]
    public void DeleteScratch() => scratch.Delete(recursive: true);

    protected static Outcome Run(params string[] arguments)
    {
        var (output, error) = (new StringWriter { NewLine = "\n" }, new StringWriter { NewLine = "\n" });
        var code = Cli.Run(arguments, new Terminal(output), new Terminal(error));
        return new Outcome(code, output.ToString(), error.ToString());
    }

    protected static string FileIn(string folder) => Directory.GetFiles(folder).Single();

    protected static string Sample(string name) => Path.Combine(AppContext.BaseDirectory, "Samples", name);

    protected string At(string path) => Path.GetFullPath(path, scratch.FullName);

    /// <summary>Writes the results of the next night, from 1 January 2030, and returns their folder.</summary>
    protected string Night(params CheckRecord[] records) => Shard($"night {++nights}", "/ci/app", records);

    protected string Shard(string name, string root, params CheckRecord[] records)
    {
        var started = new DateTimeOffset(2030, 1, 1, 2, 0, 0, TimeSpan.Zero).AddDays(Math.Max(0, nights - 1));
        var header = new RunHeader(Guid.NewGuid().ToString("N"), started) { Root = root, Version = FormatVersion };
        var folder = Directory.CreateDirectory(At(name)).FullName;
        using var file = File.Create(Path.Combine(folder, header.Id + ResultsFormat.Extension));
        foreach (var line in records.Select(ResultsJson.Line).Prepend(ResultsJson.Line(header)))
            file.Write(line.Span);
        if (FormatVersion >= ResultsFormat.FirstWithEvents)
            file.Write(ResultsJson.Line(new RunEvent(RunMoment.RunEnded)).Span);
        return folder;
    }

    protected Outcome Report(params string[] arguments) => Run(["report", .. arguments, "--out", At("out")]);

    protected Outcome Compare(string folder) => Report(folder, "--baseline", BaselineFile);

    protected Outcome Accept(params string[] arguments) => Run(["accept", .. arguments, "--baseline", BaselineFile]);
}
