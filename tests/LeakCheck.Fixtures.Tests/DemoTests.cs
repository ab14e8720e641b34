using System.Diagnostics;
using System.Text;
using LeakCheck.Demo;

namespace LeakCheck.Fixtures.Tests;

/// <summary>Runs the demo as a process, in an empty folder.</summary>
public class DemoTests
{
    private DirectoryInfo folder = null!;

    [SetUp]
    public void Make_a_folder() => folder = Directory.CreateTempSubdirectory("leakcheck-demo-test-");

    [TearDown]
    public void Remove_the_folder() => folder.Delete(recursive: true);

    [Test]
    public async Task Without_arguments_it_explains_a_leak_then_passes_its_fix_then_writes_a_report()
    {
        var (exitCode, output) = await RunAsync(results: null);

        Assert.That(exitCode, Is.Zero, output);
        Assert.That(output, Does.Match(@"(?s)`editor` \(Editor\) is still alive.*← cut here.*new FixedEditor.*Passed\..*Report: .*index\.html"));
        Assert.That(await File.ReadAllTextAsync(Path.Combine(folder.FullName, "artifacts", "demo", "index.html")), Does.Contain("Settings.Changed"));
    }

    [Test]
    public async Task Given_a_results_folder_it_records_there_and_writes_no_report()
    {
        var (exitCode, output) = await RunAsync(results: "night", "all", "--shard", $"30/{Scenario.All.Count}");

        Assert.That(exitCode, Is.Zero, output);
        Assert.That(output, Does.Match("static-event: leaks +StaticEvent at Connectivity.Changed").And.Contain("2 of 2 variants"));
        Assert.That(folder.GetDirectories().Select(child => child.Name), Is.EqualTo(["night"]));
        Assert.That(await File.ReadAllTextAsync(folder.GetFiles("*.jsonl", SearchOption.AllDirectories).Single().FullName), Does.Contain("static-event: fixed"));
    }

    [Test]
    public async Task A_report_that_cannot_be_written_fails_the_run()
    {
        await File.WriteAllTextAsync(Path.Combine(folder.FullName, "artifacts"), "a file where the folder should be");

        var (exitCode, output) = await RunAsync(results: null, "static-event");

        Assert.That(exitCode, Is.EqualTo(1), output);
        Assert.That(output, Does.Contain("The report is missing or incomplete"));
    }

    [Test]
    public async Task List_names_every_scenario_and_writes_nothing()
    {
        var (exitCode, output) = await RunAsync(results: null, "list");

        Assert.That(exitCode, Is.Zero, output);
        Assert.That(output.TrimEnd().Split('\n').Select(line => line[4..].Split(' ')[0]), Is.EqualTo(Scenario.All.Select(scenario => scenario.Name)));
        Assert.That(folder.GetFileSystemInfos(), Is.Empty);
    }

    [Test]
    public async Task Bad_usage_exits_with_2()
    {
        var (exitCode, output) = await RunAsync(results: null, "nothing");

        Assert.That(exitCode, Is.EqualTo(2), output);
        Assert.That(output, Does.Contain("There is no scenario called \"nothing\"").And.Contain("Usage:"));
    }

    private async Task<(int ExitCode, string Output)> RunAsync(string? results, params string[] arguments)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [typeof(Request).Assembly.Location, .. arguments])
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            Environment = { ["LEAKCHECK_RESULTS"] = results },
        };
        using var demo = Process.Start(start)!;
        var streams = await Task.WhenAll(demo.StandardOutput.ReadToEndAsync(), demo.StandardError.ReadToEndAsync());
        await demo.WaitForExitAsync();
        return (demo.ExitCode, string.Concat(streams));
    }
}
