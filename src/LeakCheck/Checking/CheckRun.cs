using System.Diagnostics;
using LeakCheck.Context;
using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Recording;

namespace LeakCheck.Checking;

/// <summary>The life of one check. Every outcome passes through here, so every outcome is recorded.</summary>
[StackTraceHidden]
internal sealed class CheckRun(CheckSite site, RunningTest? test = null)
{
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly int starter = Environment.CurrentManagedThreadId;

    private UnhookedTest? unhooked = site.Unhooked;

    public RunningTest? Test { get; } = test ?? RunningTest.Current;

    /// <summary>The options in effect: those given, over the suite's, on this machine.</summary>
    public LeakOptions Options(LeakOptions? given)
    {
        var options = given?.Over(LeakOptions.Default) ?? LeakOptions.Default;
        try
        {
            return options with { Timeout = TimeoutFloor.Raise(options.Timeout) };
        }
        catch (InspectionException exception)
        {
            throw CannotTell(exception.Message);
        }
    }

    public Pump PumpFor(LeakOptions options) => new(options.Pump, Test, site.IsAfterTest);

    /// <summary>
    /// The known leaks of the options and of the test's attributes. Call it while the test is on the stack.
    /// </summary>
    /// <exception cref="ArgumentException">One names no member.</exception>
    public IReadOnlyList<KnownReference> Known(LeakOptions options)
    {
        unhooked ??= UnhookedTest.Find();
        return KnownReferences.Resolve(options.KnownLeaks.Concat(Test?.KnownLeaks ?? unhooked?.KnownLeaks ?? []));
    }

    /// <summary>Looks at the heap, and records the check as not made if that fails.</summary>
    public Answer Ask(HeapQuery query)
    {
        try
        {
            return WithEverySurvivor(Inspector.Ask(query with { StarterThread = starter }, Test), query);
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
        Record(OutcomeOf(leaks), leaks);
        foreach (var known in leaks.Where(leak => leak.IsKnown))
            (Test?.Report ?? Console.WriteLine)(known.ToString());
        if (unknown.Count > 0)
            throw new LeakException(unknown, postscript ?? unhooked?.Caveat());
    }

    /// <summary>Records leaks and prints them, and fails nothing.</summary>
    public void Note(IReadOnlyList<Leak> leaks)
    {
        Record(OutcomeOf(leaks), leaks);
        foreach (var leak in leaks)
            (Test?.Report ?? Console.WriteLine)(leak.ToString());
    }

    /// <summary>Returns the exception for an assertion that failed without a leak.</summary>
    public LeakException Fail(string message)
    {
        Record(CheckOutcome.Failed, message: message);
        return new LeakException(PlainText.ForConsole(LineBreaks.Wrap(message)));
    }

    /// <summary>Returns the exception for a check that could not be made.</summary>
    public InspectionException CannotTell(string message)
    {
        Record(CheckOutcome.Error, message: message);
        return new InspectionException(PlainText.ForConsole(message));
    }

    private static CheckOutcome OutcomeOf(IReadOnlyList<Leak> leaks)
    {
        if (leaks.Count == 0)
            return CheckOutcome.Passed;
        return leaks.All(leak => leak.IsKnown) ? CheckOutcome.Known : CheckOutcome.Leaked;
    }

    /// <summary>
    /// Survivors decide the verdict, so an explanation that comes back empty must not read as a pass.
    /// </summary>
    private static Answer WithEverySurvivor(Answer answer, HeapQuery query)
    {
        var isUnexplained = query.Explain && answer is { Survivors: > 0, Leaks: [] };
        if (!isUnexplained)
            return answer;

        var untraced = new Leak("object", [LeakTrace.Missing("object")]) { Count = answer.Survivors };
        return answer with { Leaks = [untraced] };
    }

    private void Record(
        CheckOutcome outcome,
        IReadOnlyList<Leak>? leaks = null,
        TimeSpan? releasedAfter = null,
        string? message = null) =>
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
