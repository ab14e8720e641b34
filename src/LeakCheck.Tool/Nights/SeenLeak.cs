namespace LeakCheck.Tool.Nights;

/// <summary>
/// Every trace of one night that has one signature: a single holder, however many tests and objects show it.
/// </summary>
internal sealed class SeenLeak(Leak firstLeak, LeakTrace firstTrace, Sighting firstSighting)
{
    private readonly Dictionary<string, Sighting> sightings = [];
    private long sweptBytes;
    private int furtherGroups;

    public string Signature => Trace.Signature;

    /// <summary>
    /// The example that the report shows. Which one it is does not depend on the order of the shards.
    /// </summary>
    public Leak Leak { get; private set; } = firstLeak;

    public LeakTrace Trace { get; private set; } = firstTrace;

    public Sighting Example { get; private set; } = firstSighting;

    public bool IsFailedAssertion { get; init; }

    /// <summary>The reason from <c>[KnownLeak]</c>, or null unless every test that shows the leak gives one.</summary>
    public string? KnownReason => Trace.KnownReason;

    /// <summary>The last sighting in each test.</summary>
    public IReadOnlyCollection<Sighting> Sightings => sightings.Values;

    public SortedSet<string> Types { get; } = new(StringComparer.Ordinal);

    public SortedSet<string> Platforms { get; } = new(StringComparer.Ordinal);

    /// <summary>The signatures of the other holders of the same objects.</summary>
    public SortedSet<string> OtherHolders { get; } = new(StringComparer.Ordinal);

    /// <summary>What earlier releases called this cause, in any of the tests that show it.</summary>
    public SortedSet<string> FormerSignatures { get; } = new(StringComparer.Ordinal);

    /// <summary>The most that one check found. A sum would count again what survived an earlier check.</summary>
    public int Objects { get; private set; }

    /// <inheritdoc cref="Objects"/>
    public long RetainedBytes { get; private set; }

    /// <summary>The most tests whose objects a sweep found alive here at once. Above 1, the place grows.</summary>
    public int Pile { get; private set; }

    /// <summary>The tests that ran beside one another when a sweep's finding was made, the likeliest first.</summary>
    public IReadOnlyList<string> Among { get; private set; } = [];

    /// <summary>Each time that a finding was made among parallel tests counts as one test.</summary>
    public int TestsAffected => sightings.Count + furtherGroups;

    /// <summary>What piles up is added up, since a sweep counts each object for one test.</summary>
    public long KeptBytes => Pile > 1 ? Math.Max(RetainedBytes, sweptBytes) : RetainedBytes;

    public string? Growth => Pile > 1 ? $"from test to test: what {Pile:N0} tests left was alive at once" : null;

    public string Subject => IsFailedAssertion ? $"{Leak.TypeName} failed" : $"{Leak.TypeName} is {Leak.Complaint}";

    public string Cause => Wording.FirstLine(Trace.Cause).TrimEnd('.');

    /// <summary>What follows the first line of the cause, such as why there is no trace.</summary>
    public string Details => Wording.AfterFirstLine(Trace.Cause);

    public string Title => $"{Subject}: {Cause}";

    public string KindId => IsFailedAssertion ? "FailedAssertion" : Trace.Kind.ToString();

    /// <summary>
    /// The lines worth opening, best first: the cut, the steps after it, those before it, then the assertion.
    /// </summary>
    public IEnumerable<FileLine> Places =>
        Trace.Steps.SkipWhile(step => !step.IsCut).Concat(Trace.Steps.TakeWhile(step => !step.IsCut).Reverse())
            .Select(step => FileLine.Of(step.File, step.Line)).Append(Example.Place).OfType<FileLine>();

    /// <summary>Whether the collector proved the leak and the heap could not be read.</summary>
    public static bool IsUntraced(LeakTrace trace) => trace is { Kind: LeakKind.Unknown, Steps.Count: 0 };

    /// <summary>
    /// Gives an assertion that failed without a leak a signature, so that it is new, accepted and fixed as a leak is.
    /// Baselines store it, so its parts may not change.
    /// </summary>
    public static Leak StandIn(string test, CheckRecord record)
    {
        var message = record.Message ?? "No cause was recorded.";
        var signature = Signatures.Of(["failed", test, record.Check, UnmadeCheck.CauseOf(message)]);
        return new Leak(record.Check, [new LeakTrace(signature, LeakKind.Unknown, message)]);
    }

    public void Add(Leak leak, LeakTrace trace, Sighting sighting)
    {
        if (!sightings.TryGetValue(sighting.Test, out var earlier) || earlier.Ordinal < sighting.Ordinal)
            sightings[sighting.Test] = sighting;
        if (sighting.Platform is not null)
            Platforms.Add(sighting.Platform);
        Types.Add(leak.TypeName);
        OtherHolders.UnionWith(leak.Traces.Select(other => other.Signature).Where(other => other != Signature));
        FormerSignatures.UnionWith(trace.FormerSignatures.Where(former => former != Signature));
        Objects = Math.Max(Objects, leak.Count);
        RetainedBytes = Math.Max(RetainedBytes, leak.RetainedBytes);
        Pile = Math.Max(Pile, leak.Pile);
        sweptBytes += leak.Pile > 0 ? leak.RetainedBytes : 0;
        if (leak.Among.Count > 0)
        {
            Among = [.. Among.Union(leak.Among)];
            furtherGroups = Math.Max(furtherGroups, leak.Pile - 1);
        }

        var isBetter = (trace.KnownReason is null) == (KnownReason is null)
            ? string.CompareOrdinal(sighting.Test, Example.Test) < 0
            : trace.KnownReason is null;
        if (isBetter)
            (Leak, Trace, Example) = (leak, trace, sighting);
    }
}
