using System.Diagnostics;
using LeakCheck.Inspection;

namespace LeakCheck.Benchmarks;

/// <summary>Timings and their output. A benchmark asserts verdicts, never times.</summary>
internal static class Measure
{
    public static double Milliseconds(Action work)
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    public static double Median(IEnumerable<double> values) => values.Order().ToList() is var sorted ? sorted[sorted.Count / 2] : 0;

    /// <summary>The median time of each piece of work. They take turns, so that noise falls on all alike.</summary>
    public static double[] SideBySide(int rounds, params Action[] works)
    {
        var times = Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(works, Milliseconds)).ToList();
        return [.. works.Select((_, index) => Median(times.Select(round => round[index])))];
    }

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
