using LeakCheck.Tool.History;
using LeakCheck.Tool.Nights;

namespace LeakCheck.Tool.Reporting;

/// <summary>Everything that the outputs say. They word it, and decide nothing.</summary>
/// <param name="Night">What was recorded.</param>
/// <param name="Leaks">New ones first. Within a standing, by the tests affected and then the bytes kept.</param>
/// <param name="Earlier">The nights before, oldest first, or null when no history is kept.</param>
internal sealed record Report(Night Night, IReadOnlyList<ReportedLeak> Leaks, IReadOnlyList<PastNight>? Earlier)
{
    public bool IsUnreadable { get; private init; }

    public long UnmadeChecks => Night.Unmade.Sum(check => check.Count);

    public bool IsIncomplete => Night.Problems.Count > 0 || Night.Unmade.Count > 0;

    public bool HasNew => With(Standing.New).Any();

    public IEnumerable<UnmadeCheck> Unmade =>
        Night.Unmade.OrderByDescending(check => check.Count).ThenBy(check => check.Message, StringComparer.Ordinal);

    public IEnumerable<LateRelease> Late =>
        Night.Late.OrderByDescending(late => late.After).ThenBy(late => late.Test, StringComparer.Ordinal);

    /// <summary>The verdict in a few words. It says "No new leaks" only of a complete night.</summary>
    public string Headline
    {
        get
        {
            if (Night.Checks == 0 && Night.Unended == 0)
                return IsUnreadable ? "No verdict: the input could not be read" : "No verdict: nothing was checked";

            var failed = With(Standing.New).Count(leak => leak.Finding!.IsFailedAssertion);
            var leaks = With(Standing.New).Count() - failed;
            string?[] parts =
            [
                Night.Unended > 0 ? $"{Wording.Count(Night.Unended, "test run")} did not end" : null,
                leaks > 0 ? Wording.Count(leaks, "new leak") : null,
                failed > 0 ? Wording.Count(failed, "failed assertion") : null,
                UnmadeChecks > 0 ? $"{Wording.Count(UnmadeChecks, "check")} could not be made" : null,
                Night.Problems.Count > Night.Unended ? "results are missing" : null,
            ];
            var found = string.Join(", ", parts.OfType<string>());
            var gap = Night.Unended > 0 ? "No verdict" : "Incomplete";
            return ByVerdict(incomplete: $"{gap}: {found}", withNew: found, clean: "No new leaks");
        }
    }

    public string Extent =>
        $"{Wording.Count(Night.Checks, "check")} in {Wording.Count(Night.Tests.Total, "test")}, "
        + $"from {Wording.Count(Night.Runs.Count, "test run")}";

    /// <summary>The report of a night that could not be read. It replaces an older one, which might be green.</summary>
    public static Report Unreadable(string problem) =>
        new(new Night { Problems = { problem } }, [], null) { IsUnreadable = true };

    /// <summary>Picks what stands for the night's verdict. Being incomplete outranks a new leak.</summary>
    public T ByVerdict<T>(T incomplete, T withNew, T clean)
    {
        if (IsIncomplete)
            return incomplete;
        return HasNew ? withNew : clean;
    }

    public IEnumerable<ReportedLeak> With(Standing standing) => Leaks.Where(leak => leak.Standing == standing);

    public PastNight Totals() => new()
    {
        Version = PastNight.CurrentVersion,
        Time = Night.Time,
        Runs = [.. Night.Runs.Select(run => run.Id).Order(StringComparer.Ordinal)],
        Checks = Night.Checks,
        New = With(Standing.New).Count(),
        Known = With(Standing.Known).Count(),
        Fixed = With(Standing.Fixed).Count(),
        Incomplete = IsIncomplete,
    };

    /// <summary>What the next night needs in order to tell that a leak is fixed, and when it began.</summary>
    public IReadOnlyList<OpenLeak> OpenLeaks() =>
    [
        .. Leaks.Where(leak => leak is { Standing: not Standing.Fixed, LastSeen: not null }).Select(leak => new OpenLeak
        {
            Signature = leak.Signature,
            Title = leak.Title,
            FirstSeen = leak.FirstSeen ?? leak.LastSeen!.Value,
            LastSeen = leak.LastSeen!.Value,
            Tests = leak.Tests,
        }),
    ];
}
