namespace LeakCheck.Tool.Nights;

/// <summary>A passed check whose subject outlived the first attempt.</summary>
internal sealed record LateRelease(string Test, string Check, TimeSpan After, Place? Place);

/// <summary>What one run of a suite recorded, on all its machines. It keeps tallies and one example of each leak, not records.</summary>
internal sealed class Night
{
    private static readonly TimeSpan Longest = TimeSpan.FromHours(24);

    private readonly List<RunHeader> runs = [];
    private readonly Dictionary<string, Finding> findings = [];
    private readonly Dictionary<string, UnmadeCheck> unmade = [];
    private readonly Dictionary<string, LateRelease> late = [];
    private readonly SortedSet<string> withHiddenHolders = new(StringComparer.Ordinal);

    public IReadOnlyList<RunHeader> Runs => runs;

    /// <summary>When the last of the processes began to record; now, if none did.</summary>
    public DateTimeOffset Time { get; private set; } = DateTimeOffset.UtcNow;

    public DateOnly Date => DateOnly.FromDateTime(Time.UtcDateTime);

    public long Checks { get; private set; }

    public long Passed { get; private set; }

    public TimeSpan Duration { get; private set; }

    public TestLedger Tests { get; } = new();

    /// <summary>By signature.</summary>
    public IReadOnlyDictionary<string, Finding> Findings => findings;

    public IReadOnlyCollection<UnmadeCheck> Unmade => unmade.Values;

    /// <summary>The slowest release of each test that had a late one.</summary>
    public IReadOnlyCollection<LateRelease> Late => late.Values;

    public List<string> Warnings { get; } = [];

    /// <summary>Why the results are incomplete. A night with a problem is never green.</summary>
    public List<string> Problems { get; } = [];

    public void Begin(RunHeader run) => runs.Add(run);

    public void Add(CheckRecord record)
    {
        var test = record.Test ?? TestLedger.Nameless;
        var sighting = new Sighting(test, Tests.Count(record, runs.Count), Place.Of(record.File, record.Line), runs[^1].Platform);
        Checks++;
        Duration += record.Duration;
        switch (record.Outcome)
        {
            case CheckOutcome.Passed:
                Passed++;
                if (record.ReleasedAfter is { Ticks: > 0 } after && after > (late.GetValueOrDefault(test)?.After ?? TimeSpan.Zero))
                    late[test] = new LateRelease(test, record.Check, after, sighting.Place);
                break;
            case CheckOutcome.Error:
                var message = record.Message ?? "No cause was recorded.";
                var cause = UnmadeCheck.CauseOf(message);
                (unmade.GetValueOrDefault(cause) ?? (unmade[cause] = new UnmadeCheck(message))).Add(test);
                break;
            case CheckOutcome.Failed:
                Add(Finding.StandIn(test, record), sighting, isFailedAssertion: true);
                break;
            default:
                foreach (var leak in record.Leaks)
                    Add(leak, sighting, isFailedAssertion: false);
                break;
        }
    }

    public void End()
    {
        if (runs.Count == 0)
            return;

        Time = runs.Max(run => run.Started);
        if (Time - runs.Min(run => run.Started) is var span && span > Longest)
            Warnings.Add($"The results span {span.TotalHours:N0} hours and count as one night. Empty the results folder before each run.");
        if (withHiddenHolders.Count > 0)
            Warnings.Add($"In {Wording.Count(withHiddenHolders.Count, "test")}, such as {withHiddenHolders.Min}, an object has more holders than were traced. Any of the rest may be new.");
    }

    private void Add(Leak leak, Sighting sighting, bool isFailedAssertion)
    {
        if (leak.HasMoreHolders)
            withHiddenHolders.Add(sighting.Test);
        foreach (var trace in leak.Traces)
        {
            if (!findings.TryGetValue(trace.Signature, out var finding))
                findings[trace.Signature] = finding = new Finding(leak, trace, sighting) { IsFailedAssertion = isFailedAssertion };
            finding.Add(leak, trace, sighting);
        }
    }
}
