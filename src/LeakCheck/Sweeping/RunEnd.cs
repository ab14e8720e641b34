using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Context;
using LeakCheck.Model;
using LeakCheck.Recording;
using LeakCheck.Subjects;

namespace LeakCheck.Sweeping;

/// <summary>
/// Reports what a sweep found and could not lay on one test. A hook calls <see cref="Announce"/> after the last test.
/// </summary>
[StackTraceHidden]
internal sealed class RunEnd(Sweeper sweeper)
{
    private const int MostTestsShown = 10;

    private readonly CheckRun run = new(TestSweep.Site, new RunningTest(ResultsFormat.WholeRun));

    /// <summary>Returns null if there is nothing to fail the run for. Only the first call does anything.</summary>
    public static Exception? Conclude()
    {
        if (Sweeper.End() is not { } sweeper)
            return null;

        try
        {
            return new RunEnd(sweeper).Judge();
        }
        finally
        {
            sweeper.Release();
        }
    }

    /// <summary>Concludes, fails the run if that is called for, and records that it has ended.</summary>
    /// <param name="tell">Hands the failure to the runner, and returns whether it could.</param>
    public static void Announce(Func<Exception, bool>? tell = null)
    {
        EndSweep(tell);
        Recorder.EndRun();
    }

    public static void EndSweep(Func<Exception, bool>? tell = null)
    {
        if (Conclude() is { } failure)
            RunFailure.Announce(failure, tell);
    }

    /// <summary>It also serves a runner that does not tell its hook when the run is over.</summary>
    public static void AtExit()
    {
        EndSweep();
        RunFailure.SetExitCode();
    }

    private static bool IsOpen(Leftover row) =>
        row.Suspicion == Suspicion.Suspected && row.Makers.Any(test => test.IsSwept);

    /// <summary>One cause is one finding. The tests that were there most often are the likeliest.</summary>
    private static Leak Merge(List<(Leak Leak, IReadOnlyList<RunningTest> Makers)> same)
    {
        var names = same.SelectMany(found => found.Makers.Select(test => test.Name)).GroupBy(name => name)
            .OrderByDescending(name => name.Count()).ThenBy(name => name.Key, StringComparer.Ordinal);
        var leak = same.OrderBy(found => found.Leak.IsKnown).First().Leak;
        var total = (same.Sum(found => found.Leak.Count), same.Sum(found => found.Leak.RetainedBytes));
        return leak.InSweep([.. names.Select(name => name.Key)], same.Count, total);
    }

    private static string Describe(Leak leak)
    {
        var names = leak.Among.Take(MostTestsShown).Select(name => $"\n  {name}");
        var more = leak.Among.Count > MostTestsShown ? $"\n  and {leak.Among.Count - MostTestsShown} more" : "";
        return $"{LeakText.Describe(leak)}\n\nIt was made while these ran:{string.Concat(names)}{more}";
    }

    private Exception? Judge()
    {
        try
        {
            var leaks = Explain(run.Options(null));
            if (leaks.Count > 0 || sweeper.SawOverlap)
                run.Note(leaks);

            var unknown = leaks.FindAll(leak => !leak.IsKnown);
            return unknown.Count > 0 && sweeper.Order.Fails ? Failure(unknown) : null;
        }
        catch (InspectionException exception)
        {
            var failure = run.CannotTell(exception.Message);
            return sweeper.Order.Fails ? failure : null;
        }
    }

    private static LeakException Failure(List<Leak> leaks)
    {
        var opening = LineBreaks.Wrap(
            $"The sweep found {(leaks.Count == 1 ? "a leak" : $"{leaks.Count} leaks")} that it cannot lay on one test. "
            + "To narrow it down, run the tests named below by themselves, or turn parallel tests off.");
        var text = string.Join("\n\n", leaks.Select(Describe).Prepend(opening));
        return new LeakException(PlainText.ForConsole(text), leaks: leaks);
    }

    private List<Leak> Explain(LeakOptions options)
    {
        if (sweeper.Find(row => row.Suspicion < Suspicion.Settled).Count > 0)
            sweeper.Look(null, sweeper.Order, [], []);

        var attempts = new Attempts(options.Timeout);
        while (!attempts.IsLast && sweeper.Find(IsOpen).Count > 0)
        {
            attempts.Begin();
            Collector.RunFinalizers();
            Thread.Sleep(attempts.Pause);
            sweeper.Look(null, sweeper.Order, [], []);
        }

        var groups = sweeper.Find(IsOpen).GroupBy(row => string.Join('\n', row.Makers.Select(test => test.Name)));
        var found = groups.SelectMany(rows => Explain([.. rows], options)).ToList();
        return [.. found.GroupBy(pair => pair.Leak.Signature).Select(same => Merge([.. same]))];
    }

    private IEnumerable<(Leak Leak, IReadOnlyList<RunningTest> Makers)> Explain(List<Leftover> rows, LeakOptions options)
    {
        var makers = rows[0].Makers;
        var known = KnownReferences.Resolve(options.KnownLeaks.Concat(makers.SelectMany(test => test.KnownLeaks)));
        var leaks = sweeper.Look(null, sweeper.Order, rows, known);
        var excuse = makers.FirstOrDefault(test => !test.IsSwept) is { } other
            ? $"it may have been left by {other.Name}, which was not swept."
            : null;
        return leaks.Select(leak => (excuse is null ? leak : leak.Excused(excuse), makers));
    }
}
