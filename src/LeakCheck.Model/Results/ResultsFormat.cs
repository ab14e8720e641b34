namespace LeakCheck.Model;

/// <summary>The constants of the format that <c>docs/results-format.md</c> describes.</summary>
internal static class ResultsFormat
{
    public const string Name = "leakcheck-results";

    /// <summary>Raised only when an older reader would draw a wrong conclusion. Readers ignore keys they do not know.</summary>
    public const int Version = 1;

    public const string Extension = ".leakcheck.jsonl";

    public const string FolderVariable = "LEAKCHECK_RESULTS";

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
