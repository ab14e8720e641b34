using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Advice;

/// <summary>Finds the line that made a reference of the user's own: a <c>+=</c>, an Add or an assignment.</summary>
internal sealed class OwnSites(Crossing path)
{
    private readonly UserCode code = path.Code;
    private readonly Trail trail = path.Trail;

    public Blame Locate(Finding finding)
    {
        var blame = new Blame(finding);
        if (finding.Cut is not { } cut)
            return blame;

        var step = trail.Steps[cut];
        var kept = NextObject(path.EndOf(cut));
        if (finding.Calls.Count > 0)
            return blame.At(code, CallsNamed(finding.Calls, NextOwn(path.EndOf(cut)), isNameEnough: true));
        if (AdderOf(step) is { } adder)
            return blame.At(code, CallsNamed([adder], NextOwn(path.EndOf(cut)), isNameEnough: false));
        if (finding.Kind == LeakKind.InstanceEvent)
            return blame.At(code, AnyAdders(NextOwn(path.EndOf(cut))));
        if (MemberOf(step) is not { } member)
            return blame;

        var placed = trail.IsItem(cut + 1) ? blame.At(code, Fillings(member, kept)) : Assignments(blame, member, kept);
        return placed with { Remarks = [.. placed.Remarks, .. new Registrars(path, NextOwn(kept)).Remarks()] };
    }

    /// <summary>The calls that the running test can come to, and that add to a container which grows.</summary>
    public List<Call> Enlarging(Finding finding)
    {
        var calls = finding.Cut is { } cut
            ? Enlarging(trail.Steps[cut])
            : new Sites(path, new Stretch(0, path.Last)).Fillings().ConvertAll(site => site.Call);
        return code.Nearest(calls.Where(call => code.MayRun(call.Spot)), call => call.Spot);
    }

    private static string? AdderOf(Step step) => step is { Role: Role.Event, Reference: { } reference }
        ? $"add_{reference[(reference.LastIndexOf('.') + 1)..]}"
        : null;

    private static Member? MemberOf(Step step)
    {
        var (owner, name) = (step.Field?.Owner ?? step.Static?.Owner, step.Field?.Name ?? step.Static?.Name);
        return step.Role != Role.Member || owner is null || name is null ? null : new Member(owner, name);
    }

    private static bool IsSomething(Value value) => value.Kind != ValueKind.Null;

    private static bool Fills(Call call) => Verbs.Fills(call.Target.Name) || call.IsCollectionExpression;

    private List<Call> Enlarging(Step step)
    {
        if (AdderOf(step) is { } adder)
            return CallsNamed([adder], path.Last, isNameEnough: true);

        return MemberOf(step) is { } member ? Fillings(member, path.Last) : [];
    }

    /// <summary>The first object at or after a position that is no part of a collection.</summary>
    private int NextObject(int position)
    {
        while (position < path.Last && !path.IsOwnObject(position) && path.IsCollectionPart(position))
            position++;
        return position;
    }

    private int NextOwn(int position)
    {
        while (position < path.Last && !path.IsOwnObject(position))
            position++;
        return position;
    }

    private List<Call> CallsNamed(IReadOnlyList<string> names, int kept, bool isNameEnough)
    {
        var given = Seeds.Of(path, kept).HandOffs.Select(handOff => handOff.Call).ToHashSet();
        var all = code.Possible(names.SelectMany(CallsTo), call => call.Spot).ToList();
        var fitting = all.FindAll(given.Contains);
        if (fitting.Count == 0 && isNameEnough)
            fitting = all.FindAll(call => code.MayRun(call.Spot));
        return code.Nearest(fitting.Preferring(IsOnPath), call => call.Spot);
    }

    private IEnumerable<Call> CallsTo(string name) => name.Split('.') is [var owner, var method]
        ? code.CallsTo(method).Where(call => call.Target.Owner.Name.Simple == owner)
        : code.CallsTo(name);

    /// <summary>A mock does not say which of its events it keeps a handler for.</summary>
    private List<Call> AnyAdders(int kept)
    {
        var given = Seeds.Of(path, kept).HandOffs.Select(handOff => handOff.Call);
        var adders = given.Where(call => call.Target.Accessed("add_") is not null && code.MayRun(call.Spot));
        return code.Nearest(adders.Distinct(), call => call.Spot);
    }

    private bool IsOnPath(Call call) =>
        Enumerable.Range(0, path.Last).Any(position => path.Fits(call.Target.Owner, position));

    /// <summary>The field, and what its property's getter gives.</summary>
    private List<Value> Reads(Member member)
    {
        var fields = code.Flows.Select(flow => flow.FindField(member.Key)).OfType<Value>();
        var getters = code.CallsTo($"get_{member.Property}").Where(member.IsOwnerOf).Select(call => call.Result);
        return [.. fields.Concat(getters).SelectMany(value => value.Onward()).Distinct()];
    }

    private IEnumerable<Call> SettersOf(Member member) =>
        code.CallsTo($"set_{member.Property}").Where(member.IsOwnerOf);

    private List<Call> Fillings(Member member, int kept)
    {
        // An initializer fills a collection before it is stored, and a dictionary may keep lists.
        var reads = Reads(member);
        var assigned = SettersOf(member).Select(call => call.Arguments[^1]);
        var stored = reads.Concat(assigned).SelectMany(value => value.Backward());
        var inner = reads.SelectMany(value => value.Uses).SelectMany(call => call.Arguments.Append(call.Result));
        var nested = inner.Where(value => value.Type.IsCollection).SelectMany(value => value.Onward());
        var holders = stored.Concat(nested).Distinct();
        var calls = holders.SelectMany(value => value.Uses.Where(call => call.Receiver == value));
        var fillings = code.Possible(calls.Where(Fills), call => call.Spot).ToList();
        var given = Seeds.Of(path, kept).HandOffs.Select(handOff => handOff.Call).ToHashSet();
        return code.Nearest(fillings.Preferring(given.Contains).Distinct(), call => call.Spot);
    }

    private Blame Assignments(Blame blame, Member member, int kept)
    {
        var journey = Seeds.Of(path, kept);
        var setters = SettersOf(member)
            .Where(call => call.Arguments.Any(IsSomething))
            .Select(call => new Store(call.Spot, call.Arguments[^1], journey.HandOffs.Exists(to => to.Call == call)));
        var stores = code.Flows.Select(flow => flow.FindField(member.Key)).OfType<Value>()
            .SelectMany(field => field.CopiedFrom)
            .Where(copy => IsSomething(copy.From) && copy.Spot.Method.Name != $"set_{member.Property}")
            .Select(copy => new Store(copy.Spot, copy.From, journey.Copies.Contains(copy)));
        var all = code.Possible(setters.Concat(stores).Where(store => !store.Is("Remove")), store => store.Spot);
        var nearest = code.Nearest(all.ToList().Preferring(store => store.IsGiven), store => store.Spot);
        var placed = blame with { Noun = "assignment", Spots = nearest.ConvertAll(store => store.Spot) };
        if (nearest.Count == 0 || !nearest.TrueForAll(store => store.Is("Combine")))
            return placed;

        // It is used as an event, and to clear it would remove other people's handlers too.
        var advice = Unsubscribing.Advice(path.OwnMethodAt(NextOwn(kept)), trail.WhenDone(blame.Finding.Cut ?? 0));
        return placed with { Noun = "+=", Finding = blame.Finding with { Advice = advice } };
    }

    /// <param name="Spot">Where a member is assigned.</param>
    /// <param name="Value">What it is assigned.</param>
    /// <param name="IsGiven">Whether that can be the object on the path.</param>
    private sealed record Store(Spot Spot, Value Value, bool IsGiven)
    {
        /// <summary>Whether the value comes from the method of <c>Delegate</c> behind <c>+=</c> or <c>-=</c>.</summary>
        public bool Is(string method) => Value.Source?.Target.Key == MemberUse.KeyOf("System.Delegate", method);
    }

    private sealed record Member(HeapType Owner, string Field)
    {
        public string Key => MemberUse.KeyOf(Owner.Name.Definition, Field);

        public string Property => Model.MemberPattern.SourceName(Field);

        public bool IsOwnerOf(Call call) => call.Target.Owner.Definition == Owner.Name.Definition;
    }
}
