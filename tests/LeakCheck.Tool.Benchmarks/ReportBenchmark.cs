using System.Diagnostics;

namespace LeakCheck.Tool.Benchmarks;

/// <summary>The wall time and peak resident memory of a whole <c>leakcheck report</c> process, start-up included.</summary>
[Category("Benchmark")]
internal sealed class ReportBenchmark
{
    private const int Runs = 3;

    private DirectoryInfo scratch = null!;

    [SetUp]
    public void CreateScratch() => scratch = Directory.CreateTempSubdirectory("leakcheck-benchmark-");

    [TearDown]
    public void DeleteScratch() => scratch.Delete(recursive: true);

    [TestCase(100_000, 20, 500)]
    [TestCase(300_000, 20, 500)]
    [TestCase(1_000_000, 20, 500)]
    [TestCase(100_000, 1, 500)]
    [TestCase(1_000_000, 1, 500)]
    [TestCase(100_000, 20, 5000)]
    public void Reporting_a_night(int records, int leakEvery, int signatures)
    {
        var bytes = new SyntheticNight(records, leakEvery, signatures).Write(Path.Combine(scratch.FullName, "results"));

        var runs = Enumerable.Range(0, Runs).Select(_ => Report()).OrderBy(run => run.Time).ToList();

        Assert.That(runs.Select(run => run.Output), Has.All.Contains(FormattableString.Invariant($"{signatures:N0} new leaks. 0 known, 0 fixed. {records:N0} checks")));
        TestContext.Out.WriteLine(
            $"{records:N0} records ({bytes >> 20:N0} MB), 1 in {leakEvery} leaking, {signatures:N0} signatures: "
            + $"median of {Runs} {runs[Runs / 2].Time.TotalSeconds:0.00} s, peak {runs.Max(run => run.PeakBytes) >> 20} MB");
    }

    private (TimeSpan Time, long PeakBytes, string Output) Report()
    {
        string[] arguments = [Path.Combine(AppContext.BaseDirectory, "LeakCheck.Tool.dll"), "report", "results", "--history", "history", "--out", "out"];
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            WorkingDirectory = scratch.FullName,
            RedirectStandardOutput = true,
        })!;
        var output = process.StandardOutput.ReadToEndAsync();
        var peak = 0L;
        while (!process.WaitForExit(TimeSpan.FromMilliseconds(10)))
            peak = Math.Max(peak, Peak(process));
        return (clock.Elapsed, peak, output.Result);
    }

    /// <summary>The system forgets a process's peak when it exits, and macOS keeps none.</summary>
    private static long Peak(Process process)
    {
        try
        {
            process.Refresh();
            return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
