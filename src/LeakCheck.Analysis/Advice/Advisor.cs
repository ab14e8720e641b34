using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Advice;

/// <summary>
/// Turns a draft, which rests on the heap alone, into advice that its reader can follow. A draft that blames what the
/// user can reach gets its line. Any other gives way to the user's own call.
/// </summary>
internal sealed class Advisor(Crossing path, Finding draft)
{
    private readonly Trail trail = path.Trail;
    private readonly OwnSites own = new(path);
    private readonly LastResorts resorts = new(path);

    private List<Stretch> Stretches => field ??= path.Stretches.FindAll(stretch => !LivesOn(stretch.End));

    private List<Boundary> Boundaries =>
        field ??= [.. Stretches.Select(stretch => Boundary.Of(path, stretch)).OfType<Boundary>()];

    /// <summary>The position of what the draft's fix would free.</summary>
    private int Freed => path.EndOf(draft.Removed ?? draft.Cut ?? 0);

    /// <summary>Adds the user's lines to a library's finding, unless another package used that library.</summary>
    public static Finding Place(Trail trail, Finding finding)
    {
        var path = new Crossing(trail);
        var located = new OwnSites(path).Locate(finding);
        var isUnplaced = finding.Calls.Count > 0 && located.Spots.Count == 0;
        var other = isUnplaced ? new Advisor(path, finding).OtherPackage() : null;
        return BlameText.Of(path, other?.Blame() ?? located);
    }

    /// <summary>Adds the user's lines to the finding for a container that grows.</summary>
    public static Finding PlaceGrowth(Trail trail, Finding finding)
    {
        var path = new Crossing(trail);
        return BlameText.Of(path, new Blame(finding).At(path.Code, new OwnSites(path).Enlarging(finding)));
    }

    public static Finding Revise(Trail trail, Finding draft)
    {
        var isFinal = draft.Kind is LeakKind.MockRecording or LeakKind.Finalizer or LeakKind.LoadContext
            || (draft is { Kind: LeakKind.SharedClosure, Cut: { } cut } && trail.Steps[cut].Field!.Owner.IsUsers);
        var isRoot = trail.Edges.Count == 0 && draft.Kind != LeakKind.ThreadStack;
        if (isFinal || isRoot || trail.Root.Kind == RootKind.Own)
            return draft;

        var path = new Crossing(trail);
        var blame = new Advisor(path, draft).Choose();
        return BlameText.Of(path, new Disposal(path).Skipped(blame) ?? blame);
    }

    private Blame Choose()
    {
        if (draft.Cut is not { } cut || draft.Kind == LeakKind.SharedClosure)
            return Replace();

        var step = trail.Steps[cut];
        if (draft.Kind is LeakKind.StaticEvent or LeakKind.InstanceEvent)
            return ForEvent(step);
        if (step.Role == Role.Suspended)
            return step.Method is { } method && method.Owner.IsUsers ? new Blame(draft) : Replace();

        var mechanism = trail.Steps.Skip(cut).Take(1 + (draft.Removed ?? cut) - cut).FirstOrDefault(IsMechanism);
        return mechanism is null ? ForMember(step) : ForMechanism(mechanism);
    }

    /// <summary>What the user keeps alive on purpose is not the leak. A delegate is kept only to be removed.</summary>
    private bool LivesOn(int position) => position < path.Last
        && path.TypeAt(position).Shape != Shape.Delegate
        && path.Code.IsMeantToLive(path.NodeAt(position));

    private Boundary? OtherPackage() =>
        Boundaries.Find(other => other.Stretch.End >= Freed && (IsCertain(other) || GoesToStranger(other)))
        ?? Stretches.Where(stretch => stretch.End >= Freed).Select(OfStrangers).FirstOrDefault();

    private static bool IsCertain(Boundary boundary) => boundary.Best.Trust == Trust.Certain;

    private Boundary? OfStrangers(Stretch stretch) => Boundary.Of(path, stretch, new Sites(path, stretch).Strangers());

    /// <summary>Whether the user gave the very callback on the path to a package other than the mechanism's.</summary>
    private bool GoesToStranger(Boundary boundary)
    {
        var (site, stretch) = (boundary.Best.Site, boundary.Stretch);
        if (site.HandOff.Depth > 0 || path.OwnMethodAt(stretch.End) is null || !path.Code.MayRun(site.Call.Spot))
            return false;

        var mechanism = trail.Steps[draft.Cut ?? 0].Edges.TakeLast(1).Select(edge => edge.From);
        var keeper = Enumerable.Range(stretch.Start, stretch.End - stretch.Start).Last(path.IsForeignReference);
        var homes = mechanism.Select(node => trail.Heap.TypeOf(node).Code?.Module.AssemblyName)
            .Append(path.DeclaringAssembly(keeper));
        return !Packages.AreKin(homes.OfType<string>(), path.Code.Api.HomeOf(site.Target.Owner));
    }

    private static bool IsMechanism(Step step) => step.Library is { IsNeutral: false };

    private Blame ForEvent(Step step)
    {
        var located = own.Locate(draft);
        var boundary = Boundaries.Find(other => other.Stretch.End >= Freed);
        var outer = boundary is { IsOuter: true, Best.Trust: Trust.Certain } ? boundary : OfLiveHolder(boundary);
        if (located.Spots.Count > 0)
            return outer?.Blame() ?? located;
        if (boundary is { Best.Trust: > Trust.None })
            return boundary.Blame();

        var isReachable = step.Role != Role.Event || IsReachable(step);
        var isOwnHandler = trail.EndsInCallback || path.IsOwnObject(Freed) || trail.Steps[^1].Role == Role.Event;
        return isReachable && isOwnHandler ? located : Replace();
    }

    /// <summary>A holder that nothing of the user's leads to keeps itself alive, as a running timer does.</summary>
    private Boundary? OfLiveHolder(Boundary? boundary) =>
        boundary?.Stretch.Start == 0 && trail.Root.Kind != RootKind.Test ? boundary.OfHolder() : null;

    private Blame ForMechanism(Step step)
    {
        var boundary = Boundaries.Find(other => other.Stretch.Start < Freed && other.Stretch.End >= Freed);
        var end = path.Stretches.FindLast(stretch => stretch.End >= Freed).End;
        var start = path.EndOf(trail.Steps.IndexOf(step) - 1) + 1;
        var beyond = Enumerable.Range(start, Math.Max(0, end - start)).Where(path.IsForeignReference);
        if (beyond.Select(path.TypeAt).Any(IsPackagePart))
            return Replace();

        // The mechanism may have ended, and the fault be that a member still refers to it.
        var cut = trail.Steps[draft.Cut!.Value];
        var isLeftInMember = cut.Role == Role.Member && cut != step;
        if (boundary is null)
            return isLeftInMember || draft.Calls.Count > 0 ? own.Locate(draft) : new Blame(draft);

        var homes = step.Edges.Select(edge => trail.Heap.TypeOf(edge.From).Code?.Module.AssemblyName).OfType<string>();
        var alike = boundary.OfKind(draft.Kind);
        var target = (alike ?? boundary.Best).Site.Target;
        var isDirect = alike is not null || Packages.AreKin(homes, path.Code.Api.HomeOf(target.Owner));
        if (!isDirect && (boundary.Best.Trust > Trust.None || boundary.Best.Site.IsOnHolder))
            return boundary.Blame();
        if (isLeftInMember)
            return IsReachable(cut) ? own.Locate(draft) : Replace();
        if (draft.Calls.Count > 0 && own.Locate(draft) is { Spots.Count: > 0 } named)
            return named;
        if (alike == boundary.Best && boundary.IsForgotten)
            return boundary.Blame();

        var calls = boundary.CallsTo(other => other.Key == target.Key);
        var hasHandle = draft.Kind is LeakKind.Timer or LeakKind.CancellationRegistration or LeakKind.Subscription;
        var undoings = hasHandle ? calls.SelectMany(Undoing.OfResult) : [];
        return new Blame(draft) { Undoings = [.. undoings] }.At(path.Code, calls);
    }

    /// <summary>Whether an object shows that a package used the mechanism, and not the user.</summary>
    private bool IsPackagePart(HeapType type) =>
        type is { Shape: not (Shape.Array or Shape.Delegate), IsUsers: false, Code: { } code }
        && code.Module.AssemblyName != "System.Private.CoreLib"
        && !Packages.IsLanguage(code.Module.AssemblyName)
        && !TypeUse.Of(code).IsCollection
        && trail.Heap.LibraryOf(type).IsNeutral;

    private Blame ForMember(Step step)
    {
        var start = path.EndOf(draft.Cut!.Value);
        var later = Boundaries.Find(other => other.Stretch.End >= start && other.Best.Trust > Trust.None);
        var property = later?.Best.Site.Target.Accessed("set_");
        var isSameMember = property is not null && property == step.Field?.SourceName;
        if (later is not null && step.IsItem && later.Best.Site.Target.Owner.IsCollection)
            return new Blame(draft).At(path.Code, later.CallsTo(other => other.Key == later.Best.Site.Target.Key));
        if (later is not null && !isSameMember)
            return later.Blame();

        var hasForeignEnd = path.Stretches is [var last, ..] && last.Start >= start;
        var isUnexplained = step.Role == Role.Root && hasForeignEnd;
        if (isUnexplained || (step.Role == Role.Member && !IsReachable(step)))
            return Replace();
        if (hasForeignEnd && Observer(path.Stretches[0]) is { } observer)
            return observer;
        if (hasForeignEnd && Boundaries is [{ Best.Site.IsOnHolder: true } handed, ..] && !isSameMember)
            return handed.Blame();

        return Boundaries.Find(IsOwners)?.Blame() is { } owner ? WithMember(owner) : own.Locate(draft);
    }

    /// <summary>Whether it keeps an object of the user's that has itself leaked, with all that it owns.</summary>
    private static bool IsOwners(Boundary boundary) =>
        boundary.Best is { Trust: Trust.Certain, Site.Position: not null, Kind: not LeakKind.ContainerOwned };

    /// <summary>A package may use observers among its own parts. The user's call to it then says more.</summary>
    private Blame? Observer(Stretch stretch)
    {
        var located = resorts.Observer(stretch) is { } finding ? own.Locate(finding) : null;
        return located is { Spots: [] } && Boundaries.Exists(other => other.Stretch == stretch) ? null : located;
    }

    private bool NeedsNoNewMember(Finding finding) =>
        finding.Cut is { } cut && (finding.Removed > cut || trail.Steps[cut].Field?.IsReadOnly != true);

    private bool IsReachable(Step step)
    {
        if ((step.Field?.Owner ?? step.Static?.Owner) is not { } owner || owner.IsUsers)
            return true;

        var name = step.Role == Role.Event ? step.Reference![(step.Reference!.LastIndexOf('.') + 1)..] : null;
        return owner.Code is { } code
            && path.Code.Api.CanSet(TypeUse.Of(code), name ?? step.Field?.SourceName ?? step.Static!.SourceName);
    }

    /// <summary>The heap does not say whether an object that holds the subject should live on.</summary>
    private Blame WithMember(Blame owner)
    {
        var cut = owner.Finding.Removed ?? 0;
        if (trail.KeepsSubject(cut) || resorts.OwnMember(cut + 1, LeakKind.Unknown) is not { } member)
            return owner;

        var remark = $"If the {trail.Kept(cut)} is meant to live on, {member.Advice}";
        return owner with { Remarks = [.. owner.Remarks, remark] };
    }

    private Blame Replace()
    {
        var nearest = Stretches.Take(1).ToList();
        var afterPackages = nearest.Select(stretch => path.StepOf(stretch.End - 1) + 1).FirstOrDefault();
        var kind = trail.Root.Kind == RootKind.Test ? LeakKind.HeldByTest : LeakKind.StaticField;
        var member = resorts.OwnMember(afterPackages, kind);
        var isSettable = member is not null && NeedsNoNewMember(member);
        var undoable = Boundaries.Where(boundary => isSettable ? IsOwners(boundary) : boundary.Best.Trust > Trust.None);
        if (undoable.MaxBy(boundary => boundary.Best.Trust) is { } best)
            return WithMember(best.Blame());

        var disposal = new Disposal(path);
        var known = nearest.Select(Observer).Concat(Stretches.Select(disposal.Inherited)).OfType<Blame>();
        if (known.FirstOrDefault() is { } found)
            return found;
        if (member is not null && (isSettable || Boundaries.Count == 0))
            return own.Locate(member);
        if (Boundaries is [var first, ..])
            return first.Blame();

        var isDraftOwn = draft.Cut is { } cut && trail.Steps[cut].Role == Role.Member && IsReachable(trail.Steps[cut]);
        if (nearest.Count == 0 || isDraftOwn)
            return own.Locate(isDraftOwn ? draft : resorts.OwnMember(0, kind) ?? draft);

        return new Blame(resorts.Package(nearest[0]));
    }
}
