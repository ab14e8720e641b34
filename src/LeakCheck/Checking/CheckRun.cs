using System.Diagnostics;
using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Recording;
using LeakCheck.Tracking;

namespace LeakCheck.Checking;

/// <summary>Which assertion or attribute made a check, and where.</summary>
internal readonly record struct CheckSite(string Check, string? File, int Line);

/// <summary>The life of one check. Every outcome passes through here, so every outcome is recorded.</summary>
[StackTraceHidden]
internal sealed class CheckRun(CheckSite site)
{
    private readonly long start = Stopwatch.GetTimestamp();

    public RunningTest? Test { get; } = RunningTest.Current;

    /// <summary>Looks at the heap, and records the check as not made if that fails.</summary>
    public Answer Ask(Query query)
    {
        try
        {
            return Inspector.Ask(query, Test);
        }
        catch (InspectionException exception)
        {
            Record(CheckOutcome.Error, message: exception.Message);
            throw;
        }
    }

    public void Pass(TimeSpan? releasedAfter = null) => Record(CheckOutcome.Passed, releasedAfter: releasedAfter);

    /// <summary>Passes with no leaks, reports known leaks, and throws for the rest.</summary>
    public void Conclude(IReadOnlyList<Leak> leaks, string? postscript = null)
    {
        var unknown = leaks.Where(leak => !leak.IsKnown).ToList();
        Record(unknown.Count > 0 ? CheckOutcome.Leaked : leaks.Count > 0 ? CheckOutcome.Known : CheckOutcome.Passed, leaks);
        foreach (var known in leaks.Where(leak => leak.IsKnown))
            (Test?.Report ?? Console.WriteLine)(known.ToString());
        if (unknown.Count > 0)
            throw new LeakException(unknown, postscript);
    }

    /// <summary>Returns the exception for an assertion that failed without a leak.</summary>
    public LeakException Fail(string message)
    {
        Record(CheckOutcome.Failed, message: message);
        return new LeakException(message);
    }

    /// <summary>Returns the exception for a check that could not be made.</summary>
    public InspectionException CannotTell(string message)
    {
        Record(CheckOutcome.Error, message: message);
        return new InspectionException(message);
    }

    private void Record(CheckOutcome outcome, IReadOnlyList<Leak>? leaks = null, TimeSpan? releasedAfter = null, string? message = null) =>
        Recorder.Record(new CheckRecord(site.Check, outcome, Stopwatch.GetElapsedTime(start))
        {
            Test = Test?.Name,
            File = site.File,
            Line = site.Line,
            Leaks = leaks ?? [],
            ReleasedAfter = releasedAfter,
            Message = message,
        });
}
