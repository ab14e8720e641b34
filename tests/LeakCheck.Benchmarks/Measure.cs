using System.Diagnostics;
using System.Runtime.CompilerServices;
using LeakCheck.Inspection;

namespace LeakCheck.Benchmarks;

/// <summary>Timings and their output. A benchmark asserts verdicts, never times.</summary>
internal static class Measure
{
    /// <summary>Enough checks for the runtime to have optimized the inspector's code.</summary>
    public const int WarmUpRounds = 200;

    public static double Milliseconds(Action work)
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    public static double Median(IEnumerable<double> values) => values.Order().ToList() is var sorted ? sorted[sorted.Count / 2] : 0;

    /// <summary>The median time of each piece of work. They take turns, so that noise falls on all alike.</summary>
    /// <remarks>It is compiled as a user's tests are. Optimized, its array could count as a holder.</remarks>
    [MethodImpl(MethodImplOptions.NoOptimization)]
    public static double[] SideBySide(int rounds, params Action[] works)
    {
        var times = Array.ConvertAll(works, _ => new double[rounds]);
        for (var round = 0; round < rounds; round++)
        {
            for (var index = 0; index < works.Length; index++)
                times[index][round] = Milliseconds(works[index]);
        }

        return Array.ConvertAll(times, Median);
    }

    /// <summary>Whether the next inspector will find the record that an earlier one left in this build folder.</summary>
    public static string KindOfStart() =>
        File.Exists(Path.Combine(AppContext.BaseDirectory, "leakcheck-inspector", "startup.jit"))
            ? "after an earlier run"
            : "in a new build folder";

    public static void Show(FormattableString line) => TestContext.Progress.WriteLine("figure: " + FormattableString.Invariant(line));

    /// <summary>The inspector's resident memory now and at its peak, in megabytes.</summary>
    public static (double Now, double Peak) InspectorMemory()
    {
        using var process = Process.GetProcessById(Inspector.ProcessId!.Value);
        return (Megabytes(process.WorkingSet64), Megabytes(process.PeakWorkingSet64));
    }

    public static double Megabytes(long bytes) => bytes / (1024.0 * 1024);

    /// <summary>Ends this process's inspector, so that the next look starts one.</summary>
    public static void EndInspector()
    {
        if (Inspector.ProcessId is not { } id)
            return;

        using var process = Process.GetProcessById(id);
        process.Kill();
        process.WaitForExit();
    }
}
