namespace LeakCheck.Tool.Nights;

/// <summary>A passed check whose subject outlived the first attempt.</summary>
internal sealed record LateRelease(string Test, string Check, TimeSpan After, FileLine? Place);

/// <summary>
/// What one run of a suite recorded, on all its machines. It keeps tallies and one example of each leak, not records.
/// </summary>
internal sealed class Night
{
    private static readonly TimeSpan Longest = TimeSpan.FromHours(24);

    private readonly List<RunHeader> runs = [];
    private readonly Dictionary<string, SeenLeak> findings = [];
    private readonly Dictionary<string, HashSet<SeenLeak>> successors = [];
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
    public IReadOnlyDictionary<string, SeenLeak> Findings => findings;

    public IReadOnlyCollection<UnmadeCheck> Unmade => unmade.Values;

    /// <summary>The slowest release of each test that had a late one.</summary>
    public IReadOnlyCollection<LateRelease> Late => late.Values;

    public List<string> Warnings { get; } = [];

    /// <summary>Why the results are incomplete. A night with a problem is never green.</summary>
    public List<string> Problems { get; } = [];

    /// <summary>How many of the <see cref="Problems"/> are runs that did not end.</summary>
    public int Unended { get; private set; }

    /// <summary>The leaks to which an earlier release gave a signature.</summary>
    public IEnumerable<SeenLeak> SuccessorsOf(string signature) => successors.GetValueOrDefault(signature) ?? [];

    /// <summary>Whether a signature was not seen because its cause now has another.</summary>
    public bool IsSuperseded(string signature) => successors.ContainsKey(signature) && !findings.ContainsKey(signature);

    /// <summary>
    /// What a baseline or a history has on a leak, its own record first. Once it has one, it no longer draws on a
    /// former signature that another leak still goes by.
    /// </summary>
    public List<T> RecordsOf<T>(SeenLeak finding, IReadOnlyDictionary<string, T> bySignature)
    {
        var hasOwn = bySignature.ContainsKey(finding.Signature);
        var former = finding.FormerSignatures.Where(signature => !hasOwn || IsSuperseded(signature));
        return [.. former.Prepend(finding.Signature).Where(bySignature.ContainsKey).Select(key => bySignature[key])];
    }

    public void Begin(RunHeader run) => runs.Add(run);

    public void AddUnended(string problem)
    {
        Problems.Add(problem);
        Unended++;
    }

    public void Add(CheckRecord record)
    {
        var test = record.Test ?? TestLedger.Nameless;
        var ordinal = Tests.Count(record, runs.Count);
        var sighting = new Sighting(test, ordinal, FileLine.Of(record.File, record.Line), runs[^1].Platform);
        Checks++;
        Duration += record.Duration;
        switch (record.Outcome)
        {
            case CheckOutcome.Passed:
                Passed++;
                var slowest = late.GetValueOrDefault(test)?.After ?? TimeSpan.Zero;
                if (record.ReleasedAfter is { } after && after > slowest)
                    late[test] = new LateRelease(test, record.Check, after, sighting.Place);
                break;
            case CheckOutcome.Error:
                var message = record.Message ?? "No cause was recorded.";
                var cause = UnmadeCheck.CauseOf(message);
                if (!unmade.ContainsKey(cause))
                    unmade[cause] = new UnmadeCheck(message);
                unmade[cause].Add(test);
                break;
            case CheckOutcome.Failed:
                Add(SeenLeak.StandIn(test, record), sighting, isFailedAssertion: true);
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
        var span = Time - runs.Min(run => run.Started);
        if (span > Longest)
        {
            Warnings.Add(
                $"The results span {span.TotalHours:N0} hours and count as one night. "
                + "Empty the results folder before each run.");
        }

        if (withHiddenHolders.Count > 0)
        {
            Warnings.Add(
                $"In {Wording.Count(withHiddenHolders.Count, "test")}, such as {withHiddenHolders.Min}, "
                + "an object has more holders than were traced. Any of the rest may be new.");
        }
    }

    private void Add(Leak leak, Sighting sighting, bool isFailedAssertion)
    {
        if (leak.HasMoreHolders)
            withHiddenHolders.Add(sighting.Test);
        foreach (var trace in leak.Traces)
        {
            if (!findings.TryGetValue(trace.Signature, out var finding))
            {
                finding = new SeenLeak(leak, trace, sighting) { IsFailedAssertion = isFailedAssertion };
                findings[trace.Signature] = finding;
            }

            finding.Add(leak, trace, sighting);
            foreach (var former in trace.FormerSignatures)
            {
                successors.TryAdd(former, []);
                successors[former].Add(finding);
            }
        }
    }
}
