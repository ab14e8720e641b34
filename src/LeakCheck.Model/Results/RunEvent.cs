namespace LeakCheck.Model;

/// <summary>A line of a results file after its header.</summary>
internal abstract record ResultsLine;

/// <summary>The moments from which a reader tells whether a run was cut short, and in which test.</summary>
internal enum RunMoment
{
    TestStarted,
    TestFinished,
    RunEnded,
}

/// <summary>One such moment. All but the end of the run have a test.</summary>
internal sealed record RunEvent(RunMoment Moment, string? Test = null) : ResultsLine;
