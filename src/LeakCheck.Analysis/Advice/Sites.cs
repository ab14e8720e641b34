using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Advice;

/// <summary>A call of the user's that could have made a stretch of the path.</summary>
/// <param name="HandOff">The call.</param>
/// <param name="Position">Where on the path the object lies that it was made on or gave, if it does.</param>
internal sealed record Site(HandOff HandOff, int? Position)
{
    public Call Call => HandOff.Call;

    public MemberUse Target => HandOff.Call.Target;

    /// <summary>Whether the call made or started the holder itself, and did not hand anything to one.</summary>
    public bool IsAboutHolder { get; init; }

    /// <summary>Whether the call handed the object to an instance on the path.</summary>
    public bool IsOnHolder { get; init; }
}

/// <summary>Picks, among the calls that are given an object, those that fit the path by which it is held.</summary>
internal sealed class Sites(Crossing path, Stretch stretch)
{
    private const int DeepestOrigin = 3;

    private static readonly string[] Vague =
    [
        "System.Object", "System.ValueType", "System.IDisposable", "System.IAsyncDisposable", "System.IEquatable",
        "System.Threading.Tasks.Task", "System.Threading.Tasks.ValueTask", "System.Type", "System.Exception",
    ];

    private static readonly string[] Inert =
    [
        "System.Object", "System.GC", "System.WeakReference", "System.String", "System.Console", "System.Delegate",
        "System.Linq.Enumerable", "System.ArgumentNullException", "System.Threading.Monitor",
        "System.Threading.Interlocked",
    ];

    private readonly UserCode code = path.Code;

    public List<Site> Find()
    {
        var exact = Seeds.OfCallback(path, stretch.End)?.HandOffs.FindAll(MayKeep) ?? [];
        var fitting = Fitting(exact);
        if (fitting.Count > 0)
            return fitting;

        // A callback is seldom passed anywhere else, so a call is worth showing even if the path says nothing of it.
        var given = exact.Where(handOff => handOff is { Depth: 0, IsOnCarrier: false });
        var direct = code.Nearest(given.Where(handOff => code.MayRun(SpotOf(handOff))), SpotOf);
        if (direct.Count > 0)
            return direct.ConvertAll(handOff => new Site(handOff, null));

        var kept = path.KeptAt(stretch.End);
        var byType = Fitting(Seeds.OfObject(path, kept).HandOffs.FindAll(MayKeep));
        return byType.Count > 0 || path.TypeAt(kept).IsUsers ? byType : Fillings();
    }

    /// <summary>
    /// A path may be all .NET's own, with no sign of the package that used it. That is then the one that the test gave
    /// the object to or took it from, if there is only one such call.
    /// </summary>
    public List<Site> Strangers()
    {
        if (!path.IsAllPlatform(stretch.Start, stretch.End))
            return [];

        var given = Seeds.Of(path, stretch.End).HandOffs.Where(handOff => handOff is { Depth: 0, IsOnCarrier: false })
            .Where(handOff => MayKeep(handOff) && code.MayRun(SpotOf(handOff)))
            .Where(handOff => !Packages.IsPlatform(code.Api.HomeOf(handOff.Call.Target.Owner)))
            .DistinctBy(handOff => handOff.Call)
            .ToList();

        // The calls that register its class with a container name that too.
        var likeliest = given.Preferring(handOff => path.Fits(handOff.Call.Result.Type.Awaited, stretch.End));
        return likeliest is [var only] ? [new Site(only, null)] : [];
    }

    /// <summary>A string cannot be followed, so the calls that add to an object on the path stand in.</summary>
    public List<Site> Fillings()
    {
        var calls = code.Flows.SelectMany(flow => flow.Calls)
            .Where(call => call is { Instance: not null, Arguments.Count: > 0 } && Verbs.Fills(call.Target.Name))
            .Where(call => PositionOf(call.Target.Owner, stretch.End) >= stretch.Start && code.MayRun(call.Spot));
        return Fitting([.. calls.Select(call => new HandOff(call, 0, IsOnCarrier: false, null)).Where(MayKeep)]);
    }

    private static Site Making(Call making, HandOff inner, int? position) =>
        new(new HandOff(making, inner.Depth + 1, IsOnCarrier: false, inner), position) { IsAboutHolder = true };

    private static Spot SpotOf(HandOff handOff) => handOff.Call.Spot;

    /// <summary>Whether it only hands over nulls, as the assignment that clears a property does.</summary>
    private static bool IsClearing(Call call) =>
        call.Target.Accessed("set_") is not null && call.Arguments is [.., { Kind: ValueKind.Null }];

    private bool MayKeep(HandOff handOff) => code.IsForeign(handOff.Call.Target.Owner)
        && !Inert.Contains(handOff.Call.Target.Owner.Definition)
        && !Verbs.KeepsNothing(handOff.Call.Target.Name)
        && !IsClearing(handOff.Call);

    private List<Site> Fitting(List<HandOff> handOffs)
    {
        var possible = code.Possible(handOffs, SpotOf).ToList();
        var sites = possible.Select(Place).Concat(possible.SelectMany(Holders)).OfType<Site>().Where(CanRelease);
        var nearest = code.Nearest(sites, site => site.Call.Spot);
        if (nearest is [var first, ..] && !nearest.Exists(site => site.IsAboutHolder))
            nearest.AddRange(Ambient(first.HandOff).Where(CanRelease));
        return nearest.Preferring(site => !IsOnDisposed(site.Call));
    }

    /// <summary>Whether the method that made the call's receiver has since disposed it.</summary>
    private bool IsOnDisposed(Call call) => call.Receiver is { } receiver
        && Journey.Makings(receiver) is [{ Source: { } making }]
        && Undoing.OfResult(making).Exists(undoing => code.HasUndone(making, undoing));

    private Site? Place(HandOff handOff)
    {
        var call = handOff.Call;
        if (!handOff.IsOnCarrier)
        {
            var holder = PositionOf(call, depth: 0);
            var position = holder ?? PositionOf(call.Result.Type.Awaited, stretch.End);
            var site = new Site(handOff, position)
            {
                IsAboutHolder = call.IsNew,
                IsOnHolder = holder is not null && call.Instance is not null,
            };
            return position is not null || IsKin(call) ? site : null;
        }

        if (PositionOf(call.Instance!, stretch.End + 1) is not { } carrier)
            return IsKin(call) ? Aside(handOff) : null;

        // As a list may subscribe to an item that is put into it.
        var item = call.Arguments.Select(argument => PositionOf(argument, carrier)).Min();
        return new Site(handOff, item ?? carrier) { IsAboutHolder = item is null };
    }

    /// <summary>A builder or a host is not on the path of the work that it has started.</summary>
    private Site? Aside(HandOff handOff)
    {
        var target = handOff.Call.Target;
        if (code.Api.IsDisposable(target.Type.Awaited))
            return new Site(handOff, null);

        var startsWork = stretch.Start == 0 && Verbs.Starts(target.Name);
        return startsWork ? new Site(handOff, null) { IsAboutHolder = true } : null;
    }

    /// <summary>Where the user's code made the object that it then handed something to.</summary>
    private IEnumerable<Site> Holders(HandOff handOff)
    {
        var makings = handOff.Call.Receiver is { } receiver ? Journey.Makings(receiver) : [];
        return from made in makings
               let position = PositionOf(made.Type, stretch.End + 1)
               where position is not null && code.IsForeign(made.Source!.Target.Owner)
               select Making(made.Source!, handOff, position);
    }

    /// <summary>Where the same member opened something on the path, such as a scope, that no call is given.</summary>
    private IEnumerable<Site> Ambient(HandOff handOff) =>
        from call in code.Flows.SelectMany(flow => flow.Calls)
        where call.Spot.Method == handOff.Call.Spot.Method
        where Journey.IsMaking(call) && code.IsForeign(call.Target.Owner)
        let position = PositionOf(call.Result.Type, stretch.End)
        where position > stretch.Start && code.Api.IsDisposable(call.Result.Type)
        select Making(call, handOff, position);

    /// <summary>Undoing a call frees nothing while the user keeps something between it and the object.</summary>
    private bool CanRelease(Site site)
    {
        var first = (site.IsAboutHolder ? site.Position : site.Position + 1) ?? stretch.End;
        var isKept = site.IsAboutHolder && first > 0 && first < stretch.End && path.IsOwnReference(first - 1);
        var between = Enumerable.Range(first, Math.Max(0, stretch.End - first));
        var isFinal = site.HandOff.Inner is null && !site.HandOff.IsOnCarrier;
        if (PositionOf(site.Call.Result.Type.Awaited, stretch.End) is { } made)
            between = between.Append(made);
        return isFinal || (!isKept && !between.Select(path.NodeAt).Any(code.IsMeantToLive));
    }

    private int? PositionOf(Call call, int depth)
    {
        var onReceiver = call.Receiver is { } receiver ? PositionOf(receiver, stretch.End) : null;
        var position = onReceiver ?? PositionOf(call.Target.Owner, stretch.End);
        if (position is not null || depth == DeepestOrigin || call.Instance is null)
            return position;

        var origins = call.Instance.Backward().Select(origin => origin.Source).OfType<Call>();
        return origins.Where(origin => !origin.IsNew).Select(origin => PositionOf(origin, depth + 1)).Min();
    }

    private int? PositionOf(Value value, int limit) =>
        value.Backward().Select(origin => PositionOf(origin.Type, limit)).Max();

    /// <summary>Of several objects of one type, the last is the likeliest to have been given something.</summary>
    private int? PositionOf(TypeUse type, int limit)
    {
        if (type.IsPlain || type.IsCollection || Vague.Contains(type.Definition))
            return null;

        var positions = Enumerable.Range(0, Math.Min(limit, path.Last + 1));
        return positions.Where(position => path.Fits(type, position)).Select(position => (int?)position).Max();
    }

    /// <summary>Whether a call goes to a package that the stretch runs through.</summary>
    private bool IsKin(Call call)
    {
        var owner = call.Target.Owner;
        var (home, inside) = (code.Api.HomeOf(owner), Enumerable.Range(stretch.Start, stretch.End - stretch.Start));
        if (home != "System.Private.CoreLib")
            return Packages.AreKin(inside.Select(path.DeclaringAssembly).OfType<string>(), home);

        var types = inside.Select(path.TypeAt).Where(type => type.Shape is Shape.Plain or Shape.Task);
        return owner.Name.Namespace != "System" && types.Any(type => type.Name.Namespace == owner.Name.Namespace);
    }
}
