namespace LeakCheck.Model;

/// <summary>How a check ended.</summary>
internal enum CheckOutcome
{
    Passed,

    /// <summary>Something survived, but only through known leaks.</summary>
    Known,

    Leaked,

    /// <summary>The assertion failed without a leak, as when a callback was called twice.</summary>
    Failed,

    /// <summary>The check could not be made.</summary>
    Error,
}

/// <summary>One finished check.</summary>
/// <param name="Check">The assertion or attribute, such as <c>Collected</c>.</param>
/// <param name="Outcome">How it ended.</param>
/// <param name="Duration">How long the whole check took.</param>
internal sealed record CheckRecord(string Check, CheckOutcome Outcome, TimeSpan Duration) : ResultsLine
{
    /// <summary>The full name of the test, when a test framework hook supplied one.</summary>
    public string? Test { get; init; }

    public string? File { get; init; }

    public int Line { get; init; }

    /// <summary>
    /// For a pass, how long after the first attempt the successful one began; zero when the first succeeded.
    /// </summary>
    public TimeSpan? ReleasedAfter { get; init; }

    public IReadOnlyList<Leak> Leaks { get; init; } = [];

    /// <summary>What went wrong, for <see cref="CheckOutcome.Failed"/> and <see cref="CheckOutcome.Error"/>.</summary>
    public string? Message { get; init; }
}
