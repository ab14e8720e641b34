namespace LeakCheck.Model;

/// <summary>The constants of the format that <c>docs/results-format.md</c> describes.</summary>
internal static class ResultsFormat
{
    public const string Name = "leakcheck-results";

    /// <summary>
    /// Raised only when an older reader would draw a wrong conclusion. Readers ignore keys they do not know.
    /// </summary>
    public const int Version = 2;

    /// <summary>The first version that says whether its run ended.</summary>
    public const int FirstWithEvents = 2;

    public const string Extension = ".leakcheck.jsonl";

    /// <summary>Ends the name of a file with events, so that it is recognised even if it lost its header.</summary>
    public const string EventsSuffix = ".run" + Extension;

    public const string FolderVariable = "LEAKCHECK_RESULTS";

    /// <summary>Stands for the test in the record of a sweep's findings that it cannot lay on one.</summary>
    public const string WholeRun = "(end of the run)";

    public static string Spell(RunMoment moment) => moment switch
    {
        RunMoment.TestStarted => "testStarted",
        RunMoment.TestFinished => "testFinished",
        RunMoment.RunEnded => "runEnded",
        _ => throw new ArgumentOutOfRangeException(nameof(moment)),
    };

    public static string Spell(CheckOutcome outcome) => outcome switch
    {
        CheckOutcome.Passed => "passed",
        CheckOutcome.Known => "known",
        CheckOutcome.Leaked => "leaked",
        CheckOutcome.Failed => "failed",
        CheckOutcome.Error => "error",
        _ => throw new ArgumentOutOfRangeException(nameof(outcome)),
    };
}
