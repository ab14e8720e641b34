using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Entity Framework Core, whose context holds each entity that it has loaded or saved.</summary>
internal sealed class EntityFramework() : Library("change tracker", "entity tracked by a DbContext"), IAdvises
{
    private const string Tracking = "Microsoft.EntityFrameworkCore.ChangeTracking.Internal";

    public Finding? Advise(Trail trail)
    {
        var hop = Hop.Culprit(trail, IsTracker);
        if (hop is null or { IsBehindCallback: true })
            return null;

        // An entry also leads back to the context and the model, which are not tracked.
        var last = hop.Later.LastOrDefault(later => later.Enters($"{Tracking}.InternalEntityEntry"));
        var entity = trail.Heap.ObjectField(last?.To ?? default, "<Entity>k__BackingField");
        if (last is not null && !last.Later.Any(later => later.To == entity))
            return null;

        var finding = hop.Blame(
            LeakKind.ContainerOwned,
            Id,
            "is tracked by a DbContext",
            "use a context for each unit of work, then dispose it and let go of it. In one that lives on, call "
                + "ChangeTracker.Clear after saving, and query with AsNoTracking.");
        return finding with { Key = Id, Blamed = "DbContext.ChangeTracker", CutText = StepName };
    }

    private static bool IsTracker(Hop hop) => hop.Is(
        $"{Tracking}.StateManager",
        "_entityReferenceMap",
        "_identityMap0",
        "_identityMap1",
        "_identityMaps");
}
