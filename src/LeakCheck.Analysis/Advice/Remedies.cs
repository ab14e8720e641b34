using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Advice;

/// <summary>Takes the fix for a call from the public API around it, so that its reader can always make it.</summary>
internal sealed class Remedies(Crossing path, Stretch stretch, Site site)
{
    private readonly UserCode code = path.Code;
    private readonly MemberUse target = site.Target;
    private readonly TypeUse result = site.Call.Result.Type.Awaited;

    private string Kept => path.NameAt(path.KeptAt(stretch.End));

    /// <summary>The position of the holder, as far as it is known.</summary>
    private int Start => Math.Clamp(site.Position ?? 0, stretch.Start, stretch.End - 1);

    private string WhenDone => $"when the {Kept} is done";

    private HeapMethod? Handler => site.HandOff.Depth == 0 ? path.OwnMethodAt(stretch.End) : null;

    private LeakKind Stored => path.OwnMethodAt(stretch.End) is null ? LeakKind.Subscription : LeakKind.StoredCallback;

    /// <summary>The type by which the user's code knows the holder.</summary>
    private TypeUse Holder => site is { IsAboutHolder: true, HandOff.IsOnCarrier: false } ? result : Callee;

    /// <summary>The type that the call is made on, as its author sees it.</summary>
    private TypeUse Callee => field ??= site.Call.IsNew ? target.Owner : FindCallee();

    private string HolderName => Spell(Holder);

    private string CallName => site switch
    {
        { Call.IsNew: true } => $"new {HolderName}",
        { IsAboutHolder: true, HandOff.IsOnCarrier: false } => $"{Spell(Callee)}.{target.Name}",
        { Target.Name: "set_Item" } => $"{HolderName}[…]",
        _ => $"{HolderName}.{target.Accessed("add_") ?? target.Accessed("set_") ?? target.Name}",
    };

    private bool IsStatic => !target.HasThis && Callee == target.Owner;

    private List<MemberUse> Offered => field ??=
    [
        .. code.Api.MethodsOf(Holder), .. code.Api.MethodsOf(target.Owner),
        .. code.Api.ExtensionsOf(Holder, beside: target.Owner),
    ];

    /// <summary>Null if the call turns out to keep nothing.</summary>
    public Remedy? Find()
    {
        var remedy = Choose();
        var isTried = remedy is { Event: null } && remedy.Undoings.Any(undoing => IsTried(remedy, undoing));
        return isTried ? Unknown(tried: remedy!.Undoings.First(undoing => IsTried(remedy, undoing))) : remedy;
    }

    /// <summary>Only the end of the call's own result is sure to be about the same object.</summary>
    private bool IsTried(Remedy remedy, Call undoing) =>
        Undoing.OfResult(remedy.Site.Call).Contains(undoing) && code.HasUndone(site.Call, undoing);

    private Remedy? Choose()
    {
        if (site.IsAboutHolder)
            return site.HandOff.IsOnCarrier ? Handle() ?? Stop() : DisposeHolder() ?? Wrapper();

        return Event() ?? Handle(onlyPlain: true) ?? Counterpart() ?? Handle() ?? Setter() ?? Scope() ?? Token()
            ?? Unknown();
    }

    private static string Spell(TypeUse type) => type.Name.Owner.Split('<')[0];

    private TypeUse FindCallee()
    {
        var isExtension = code.Api.IsExtension(target);
        if (!target.HasThis && !isExtension)
            return target.Owner;

        var declared = isExtension ? target.Parameters[0] : target.Owner;
        return site.Call.Receiver?.Type is { IsPlain: false } known && !known.IsAnything ? known : declared;
    }

    private Remedy Make(Trust trust, LeakKind kind, string predicate, string advice) =>
        new(site, trust, kind, predicate, advice) { Name = CallName, Holder = HolderName };

    private Remedy? Event()
    {
        if (target.Accessed("add_") is not { } name)
            return null;

        var (kind, which) = target.HasThis ? (LeakKind.InstanceEvent, "") : (LeakKind.StaticEvent, "the static event ");
        var advice = Unsubscribing.Advice(Handler, WhenDone);
        return Make(Trust.Certain, kind, $"is subscribed to {which}{HolderName}.{name}", advice);
    }

    /// <summary>The call returned something whose job is to end it.</summary>
    private Remedy? Handle(bool onlyPlain = false)
    {
        var isPlain = result.Definition is "System.IDisposable" or "System.IAsyncDisposable";
        var isFluent = result.Definition == Holder.Definition && !IsStatic;
        var isOther = !isFluent && !code.IsUsers(result) && !result.IsTask;
        var mayBeHandle = isOther && !path.Fits(result, stretch.End) && target.Accessed("get_") is null;
        if (!isPlain && (onlyPlain || !mayBeHandle))
            return null;

        var ending = code.Api.IsDisposable(result) ? "Dispose" : EndingOf(result);
        if (ending is null)
            return null;

        var verb = ending == "Dispose" ? "dispose it" : $"call its {ending}";
        var source = Holder.Definition == "System.IObservable" ? "an observable" : $"the {HolderName}";
        var predicate = Verbs.Begins(target.Name, "Subscribe")
            ? $"is subscribed to {source}"
            : $"is registered through {HolderName}.{target.Name}";
        var advice = $"keep the {Spell(result)} that {target.Name} returns and {verb} {WhenDone}.";
        var remedy = Make(Trust.Certain, LeakKind.Subscription, predicate, advice);
        return remedy with { Undoings = Undoing.OfResult(site.Call) };
    }

    private string? EndingOf(TypeUse type) => code.Api.MethodsOf(type)
        .Where(method => method is { HasThis: true, Parameters: [] })
        .Select(method => method.Name)
        .FirstOrDefault(name => Verbs.Endings.Contains(Verbs.WithoutAsync(name)));

    private Remedy? Counterpart()
    {
        if (new Counterparts(code.Api, site, Offered).Find() is not { } undo)
            return null;

        var (call, name) = (target.Name, undo.Name);
        var owner = site.Call.Instance?.Source?.Target is { } getter && getter.Accessed("get_") is { } property
            ? $"{Spell(getter.Owner)}.{property}"
            : HolderName;
        var takesResult = !result.IsAnything && result.Definition != Holder.Definition
            && undo.Parameters.Any(type => type.Definition == result.Definition)
            && !target.Parameters.Any(type => type.Definition == result.Definition);
        var item = site is { HandOff.IsOnCarrier: true, Position: { } at } ? $" for the {path.NameAt(at)}" : "";
        var given = takesResult ? $" with what {call} returns" : item;
        var needsSame = !takesResult && Handler is { IsNamed: false } && undo.Parameters.Any(IsCallbackType);
        var keep = needsSame ? " Keep the lambda in a field: writing it a second time makes another delegate." : "";
        var advice = $"call {owner}.{name}{given} {WhenDone}.{keep}";
        var predicate = call == "set_Item" ? $"is kept in {owner}" : $"is kept since a call to {owner}.{call}";
        var remedy = Make(Trust.Certain, Stored, predicate, advice);
        return remedy with { Undoings = code.CallsTo(undo) };
    }

    private bool IsCallbackType(TypeUse type) =>
        code.Api.Lineage(type).Exists(level => level.Definition == "System.Delegate");

    private Remedy? Setter()
    {
        var property = target.Accessed("set_");
        var isSetter = property is not null || (Verbs.Begins(target.Name, "Set") && IsPlainlyStored);
        if (!isSetter || property == "Item")
            return null;

        var (name, kind) = ($"{HolderName}.{property ?? target.Name}", KindOfMember());
        return property is null
            ? Make(Trust.Likely, kind, $"is kept since a call to {name}", $"call {name} again with null {WhenDone}.")
            : Make(Trust.Likely, kind, $"is kept in {name}", $"set {name} to null {WhenDone}.");
    }

    /// <summary>Whether the holder keeps it as it was given. What a package wraps, it may also cache.</summary>
    private bool IsPlainlyStored => !site.HandOff.IsOnCarrier
        && Enumerable.Range(Start, stretch.End - Start).Skip(1).All(at => path.TypeAt(at).Shape != Shape.Plain);

    private LeakKind KindOfMember() =>
        path.OwnMethodAt(stretch.End) is null ? LeakKind.StaticField : LeakKind.StoredCallback;

    /// <summary>A container made the object, and offers a shorter-lived one of its own kind.</summary>
    private Remedy? Scope()
    {
        if (!path.Fits(result, stretch.End))
            return null;
        if (OwnScope() is { } own)
            return own;

        var scope = Offered.Find(method => Verbs.MakesScope(method.Name) && code.Api.IsDisposable(method.Type));
        if (scope is null)
            return null;

        var advice = path.Implements(stretch.End, "System.IDisposable")
            ? $"take the {Kept}, as a transient or scoped service, from a scope ({scope.Name}) and dispose that scope. "
                + $"Disposing the {Kept} itself does not release it."
            : $"give the {Kept} a shorter lifetime, and take it from a scope ({scope.Name}) that you dispose.";
        var predicate = $"is kept by the {HolderName} that it came from";
        return Make(Trust.Likely, LeakKind.ContainerOwned, predicate, advice);
    }

    /// <summary>The user's code took it from a scope already. A disposed scope may still list what it made.</summary>
    private Remedy? OwnScope()
    {
        var made = site.Call.Receiver is { } receiver ? Journey.Makings(receiver) : [];
        if (made is not [{ Source: { IsNew: false } making }] || !Verbs.OpensScope(making.Target.Name))
            return null;

        var advice = $"dispose the scope that {making.Target.Name} returns {WhenDone}, and keep no reference to it.";
        var remedy = Make(Trust.Likely, LeakKind.ContainerOwned, "is kept by the scope that it came from", advice);
        return code.Api.IsDisposable(making.Result.Type) ? remedy : null;
    }

    private Remedy? Token()
    {
        var isWaiting = Enumerable.Range(0, stretch.End).Select(path.TypeAt).Any(type => type.Shape == Shape.AsyncBox);
        var overloads = Offered.Where(method => method.Name == target.Name).SelectMany(method => method.Parameters);
        if (!isWaiting || !overloads.Any(type => type.Definition == "System.Threading.CancellationToken"))
            return null;

        var advice = $"pass {target.Name} a cancellation token, and cancel it {WhenDone}.";
        return Make(Trust.Likely, LeakKind.PendingTask, $"is held by {CallName}, which runs on", advice);
    }

    private Remedy? Stop()
    {
        var predicate = site.Position == stretch.End
            ? $"is still live after its {target.Accessed("set_") ?? target.Name}"
            : $"is held by a {HolderName} that is still live after {target.Accessed("set_") ?? target.Name}";
        var isTimer = Holder.Name.Simple.EndsWith(nameof(Timer), StringComparison.Ordinal);
        var kind = isTimer ? LeakKind.Timer : LeakKind.Subscription;
        if (target.Accessed("set_") is { } property)
        {
            var advice = $"set the {HolderName}'s {property} to false {WhenDone}.";
            return Verbs.IsSwitch(property) ? DisposeHolder() ?? Make(Trust.Certain, kind, predicate, advice) : null;
        }

        var names = Verbs.Counterparts(target.Name).Concat(Verbs.BareCounterparts(target.Name));
        var stops = names.SelectMany(name => Offered.Where(method => Verbs.WithoutAsync(method.Name) == name));
        if (Verbs.Fills(target.Name) || Verbs.Begins(target.Name, "Get") || stops.FirstOrDefault() is not { } stop)
            return null;

        var deed = isTimer ? $"stop the timer, with {HolderName}.{stop.Name}," : $"call {HolderName}.{stop.Name}";
        var remedy = Make(Trust.Certain, kind, predicate, $"{deed} {WhenDone}.");
        return remedy with { Undoings = code.CallsTo(stop) };
    }

    /// <summary>Disposing frees a holder only from what it signed up for itself, not from where it was put.</summary>
    private Remedy? DisposeHolder()
    {
        var isPut = site.Position is > 0 and { } position && path.IsOwnReference(position - 1);
        if (isPut || !code.Api.IsDisposable(Holder))
            return null;

        var predicate = site.Position == stretch.End ? "was never disposed" : $"is held by a live {HolderName}";
        var made = site.HandOff.IsOnCarrier ? Journey.Makings(site.Call.Instance!) : [site.Call.Result];
        var trust = site.HandOff.IsOnCarrier ? Trust.Certain : Trust.Likely;
        var isOffspring = !site.HandOff.IsOnCarrier && !site.Call.IsNew && result.Definition == Callee.Definition;
        var which = isOffspring && !IsStatic ? $" that {target.Name} returns" : "";
        var remedy = Make(trust, LeakKind.Subscription, predicate, $"dispose the {HolderName}{which} {WhenDone}.");
        return remedy with { Undoings = [.. made.SelectMany(value => Undoing.OfResult(value.Source!))] };
    }

    private Remedy? Wrapper() => site.HandOff.Inner is null ? Unknown() : null;

    private Remedy Unknown(Call? tried = null)
    {
        var call = CallName;
        var too = site.Position is null || IsStatic ? "" : $", or let the {HolderName} go too";
        var remedy = path.OwnMethodAt(stretch.End) is null
            ? $"give {call} something that does not lead to the {Kept}{too}."
            : $"let the callback hold the {Kept} weakly{too}.";
        var package = path.PackageOf(Start, stretch.End, called: code.Api.HomeOf(target.Owner));
        var candidates = tried is null ? new Counterparts(code.Api, site, Offered).Candidates() : [];
        var rest = candidates.Count == 0
            ? $"The rest is inside {package}, and LeakCheck sees no public way to undo that call."
            : $"The rest is inside {package}, whose {string.Join(" or ", candidates)} may undo that call.";
        var advice = tried is null
            ? $"{remedy} {rest}"
            : $"the {Undoing.Noun(tried)} {tried.Spot.Phrase}, has run and did not release it. {rest}";
        return Make(Trust.None, LeakKind.Unknown, $"is kept since a call to {call}", advice);
    }
}
