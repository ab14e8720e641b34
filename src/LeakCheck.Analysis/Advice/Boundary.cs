using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Advice;

/// <summary>A finding, and the user's code that it is about.</summary>
internal sealed record Blame(Finding Finding)
{
    /// <summary>What a sentence calls the places: "+=", "call to Add".</summary>
    public string Noun { get; init; } = "call";

    public IReadOnlyList<Spot> Spots { get; init; } = [];

    /// <summary>The calls that were meant to undo them.</summary>
    public IReadOnlyList<Call> Undoings { get; init; } = [];

    /// <summary>Sentences that follow the places.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>The same with the calls that made the reference, and for an event the <c>-=</c> that missed.</summary>
    public Blame At(UserCode code, IReadOnlyList<Call> calls)
    {
        if (calls is not [var first, ..])
            return this;

        var placed = this with { Noun = Undoing.Noun(first), Spots = [.. calls.Select(call => call.Spot)] };
        if (Undoing.Overwritten(code, calls, Undoings) is { } overwritten)
            return placed with { Remarks = [overwritten, .. Remarks] };
        if (first.Target.Accessed("add_") is null)
            return placed;

        var misses = calls.Select(call => Unsubscribing.Miss(code, call)).OfType<string>().Take(1);
        var matching = calls.SelectMany(call => Unsubscribing.Matching(code, call));
        return placed with { Undoings = [.. matching], Remarks = [.. misses, .. Remarks] };
    }
}

/// <summary>The place where the user's code handed an object to a stretch of other people's, and its remedy.</summary>
internal sealed class Boundary(Crossing path, Stretch stretch, List<Remedy> remedies)
{
    public Stretch Stretch => stretch;

    public Remedy Best => remedies[0];

    /// <summary>Whether the fix is about a holder of what the user's code first handed the object to.</summary>
    public bool IsOuter => Best.Site.HandOff.Inner is not null;

    public static Boundary? Of(Crossing path, Stretch stretch) => Of(path, stretch, new Sites(path, stretch).Find());

    /// <summary>Prefers the outermost call that can be undone: to undo an inner one leaves its holder.</summary>
    public static Boundary? Of(Crossing path, Stretch stretch, List<Site> sites)
    {
        var found = sites.Select(site => new Remedies(path, stretch, site).Find());
        var ranked = found.OfType<Remedy>()
            .OrderByDescending(remedy => remedy.Trust)
            .ThenBy(remedy => remedy.Site.Position ?? int.MaxValue)
            .ThenByDescending(remedy => remedy.Site is { IsAboutHolder: true, HandOff.IsOnCarrier: true })
            .ThenByDescending(remedy => remedy is { Site.IsAboutHolder: true, Trust: Trust.Likely })
            .ThenBy(remedy => remedy.Undoings.Any(undoing => undoing.Spot.Method == remedy.Site.Call.Spot.Method))
            .ThenBy(remedy => IsKept(path.Code, remedy))
            .ThenBy(remedy => remedy.Site.HandOff.Depth)
            .ToList();
        return ranked.Count == 0 ? null : new Boundary(path, stretch, ranked);
    }

    /// <summary>Whether the best remedy is for a dropped result, beside another call's that is disposed.</summary>
    public bool IsForgotten => Best.Undoings.Count == 0 && path.Code.Api.IsDisposable(Best.Site.Call.Result.Type)
        && remedies.Exists(other => other.Site.Target.Key != Best.Site.Target.Key && IsKept(path.Code, other));

    public Remedy? OfKind(LeakKind kind) => remedies.Find(remedy => remedy.Kind == kind);

    /// <summary>The user's calls to some method that fit the stretch.</summary>
    public List<Call> CallsTo(Func<MemberUse, bool> test) =>
        [.. remedies.Select(remedy => remedy.Site.Call).Where(call => test(call.Target)).Distinct()];

    /// <summary>The same for the remedy of the live holder that the user's code made, if it made one.</summary>
    public Boundary? OfHolder() => remedies.Find(remedy => remedy is { Site.IsAboutHolder: true, Trust: Trust.Likely })
        is { } holder ? new Boundary(path, stretch, [holder, .. remedies]) : null;

    public Blame Blame()
    {
        var (site, target) = (Best.Site, Best.Site.Target);
        var holder = site.Position ?? stretch.Start;
        var end = site.IsAboutHolder && site.Position is not null ? holder : stretch.End;
        var first = site.IsAboutHolder ? Math.Min(stretch.Start, end - 1) : Math.Max(holder, stretch.Start);
        var removed = path.StepOf(end - 1);
        var cut = Math.Min(Math.Max(1, path.StepOf(first)), removed);
        var cause = path.Trail.Cause(path.StepOf(stretch.End - 1), Best.Predicate);
        var finding = new Finding(Best.Kind, cause, Best.Advice, cut)
        {
            Removed = removed,
            Blamed = Best.Name,
            Key = $"{target.Key} {site.Call.Spot.Author.Identity} {path.OwnMethodAt(stretch.End)?.Source.Identity}",
            CutText = Best switch
            {
                { Event: { } name } => $"event {name}",
                { Trust: Trust.None } => Inside(Math.Max(0, first), end),
                _ => Best.Name,
            },
        };
        var blame = new Blame(finding) { Undoings = Best.Undoings, Remarks = [.. Alternative()] };
        return blame.At(path.Code, CallsTo(other => other.Key == target.Key));
    }

    private static bool IsKept(UserCode code, Remedy remedy) => !remedy.Site.IsAboutHolder
        && Undoing.OfResult(remedy.Site.Call).Exists(undoing => code.MayRun(undoing.Spot));

    private string Inside(int start, int end) =>
        path.Inside(start, end, path.PackageOf(start, end, path.Code.Api.HomeOf(Best.Site.Target.Owner)));

    /// <summary>The heap does not say whether the holder that the user made should live on.</summary>
    private IEnumerable<string> Alternative() => remedies
        .Where(other => IsOuter && other.Trust == Trust.Certain)
        .Where(other => other.Site is { HandOff.Inner: null, IsAboutHolder: false })
        .Where(other => other.Site.Position > Best.Site.Position || Best.Site.IsAboutHolder)
        .Take(1)
        .Select(other => $"If the {other.Holder} is meant to live on, "
            + $"undo the {Undoing.Noun(other.Site.Call)} {other.Site.Call.Spot.Phrase}, instead.");
}
