using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Reporting;

/// <summary>How a leak stands against the baseline and the nights before.</summary>
internal enum Standing
{
    /// <summary>Seen, and neither in the baseline nor covered by <c>[KnownLeak]</c>.</summary>
    New,

    Known,

    /// <summary>Not seen, though every test that showed it looked.</summary>
    Fixed,

    /// <summary>Not seen, but some test that showed it did not look.</summary>
    Unchecked,
}

/// <summary>One signature in a report.</summary>
internal sealed record ReportedLeak(string Signature, Standing Standing, string Title)
{
    /// <summary>Null for a leak that was not seen this night.</summary>
    public SeenLeak? Finding { get; init; }

    public bool IsInBaseline { get; init; }

    /// <summary>Why it is tolerated, or an empty string.</summary>
    public string Reason { get; init; } = "";

    /// <summary>Null when neither a baseline nor a history tells.</summary>
    public DateOnly? FirstSeen { get; init; }

    public DateOnly? LastSeen { get; init; }

    /// <summary>
    /// The tests that show it or have yet to look again; for a fixed leak, those that used to show it.
    /// </summary>
    public required IReadOnlyDictionary<string, int> Tests { get; init; }

    /// <summary>The tests to name to the reader, in order.</summary>
    public IReadOnlyList<string> TestNames =>
        [.. (Finding?.Sightings.Select(sighting => sighting.Test) ?? Tests.Keys).Order(StringComparer.Ordinal)];
}
