using LeakCheck.Analysis.Flow;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Advice;

/// <summary>Finds the object on a path that was never disposed: the one cause of all that it left running.</summary>
internal sealed class Disposal(Crossing path)
{
    private const string SourceType = "System.Threading.CancellationTokenSource";

    private static readonly string[] Methods = ["Dispose", "DisposeAsync", "System.IDisposable.Dispose"];

    private static readonly string[] Cancellings = ["Cancel", "CancelAsync"];

    private readonly KnownHeap heap = path.Heap;
    private readonly UserCode code = path.Code;

    /// <summary>For a reference that the <c>Dispose</c> of one of the user's objects would have undone.</summary>
    public Blame? Skipped(Blame blame)
    {
        var finding = blame.Finding;
        var isWork = finding.Kind is LeakKind.ThreadStack or LeakKind.PendingTask;
        var undoings = isWork ? [.. blame.Undoings, .. Stops()] : blame.Undoings;
        foreach (var position in Disposables(path.EndOf(finding.Cut ?? 0)))
        {
            var inDispose = undoings.Where(call => RunsOnDisposal(call.Spot, position)).ToList();
            if (inDispose is not [var undoing, ..] || !IsUndisposed(position))
                continue;

            var name = path.NameAt(position);
            var subject = position == path.Last ? "it" : $"the {name}";
            var advice = $"dispose the {name} when it is done. That would let go {undoing.Spot.Phrase}.";
            var cause = new Clause($"{subject} was never disposed, so {finding.Cause.Say()}");
            return blame with
            {
                Finding = finding with { Cause = cause, Advice = advice, Joint = KeyAt(position) },
                Undoings = [],
                Remarks = [.. Made(position)],
            };
        }

        return null;
    }

    /// <summary>For an object that its base class signed up somewhere, with no call of the user's.</summary>
    public Blame? Inherited(Stretch stretch)
    {
        var position = stretch.End;
        var bases = path.TypeAt(position).Lineage().Where(level => !level.IsUsers);
        var disposable = bases.FirstOrDefault(level => level.Code is { } own && code.Api.IsDisposable(TypeUse.Of(own)));
        var packages = Enumerable.Range(stretch.Start, position - stretch.Start).Select(path.DeclaringAssembly);
        if (disposable?.Code is not { } home || !packages.Contains(home.Module.AssemblyName) || Flag(position) == true)
            return null;

        var (step, name) = (path.StepOf(position - 1), path.NameAt(position));
        var advice = $"dispose the {name} when it is done.";
        var finding = path.Trail.Blame(step, LeakKind.Subscription, "was never disposed", advice) with
        {
            Cut = Math.Min(Math.Max(1, path.StepOf(stretch.Start)), step),
            Removed = step,
            Blamed = $"{name}.Dispose",
            Key = KeyAt(position),
            CutText = path.Inside(stretch.Start, position),
        };
        var makings = Makings(position);
        return makings.Count == 0 ? null : new Blame(finding).At(code, makings);
    }

    private string KeyAt(int position) => $"undisposed {path.TypeAt(position).Name.Definition}";

    private IEnumerable<Call> Stops() => Cancellings.SelectMany(code.CallsTo);

    private IEnumerable<int> Disposables(int start) => Enumerable.Range(start, path.Last + 1 - start).Where(position =>
        path.TypeAt(position).Shape == Shape.Plain && path.TypeAt(position).IsUsers
        && (path.Implements(position, "System.IDisposable") || path.Implements(position, "System.IAsyncDisposable")));

    private static bool IsWrittenIn(Spot spot, HeapType type) =>
        type.Lineage().Any(level => level.IsUsers && level.Code == spot.Method.Type.Owner);

    private bool IsInDispose(Spot spot, HeapType type) => IsWrittenIn(spot, type) && DisposalReaches(spot, type);

    /// <summary>An object may leave the undoing to a part of its own, other than one on the path.</summary>
    private bool RunsOnDisposal(Spot spot, int position)
    {
        var onPath = Enumerable.Range(0, path.Last + 1).Select(path.NodeAt);
        var parts = heap.Graph.StoredEdgesOf(path.NodeAt(position)).Select(edge => edge.To).Except(onPath);
        var isOwn = IsWrittenIn(spot, path.TypeAt(position))
            || parts.Any(part => IsWrittenIn(spot, heap.TypeOf(part)) && !code.IsMeantToLive(part));
        return isOwn && DisposalReaches(spot, path.TypeAt(position));
    }

    private bool DisposalReaches(Spot spot, HeapType type)
    {
        var levels = type.Lineage().Where(level => level.IsUsers);
        var starts = levels.SelectMany(level => Methods.Select(name => new MethodName(level.Name, name, null, false)));
        return Reachable.From(starts, code.Flows).Contains(spot.Author);
    }

    /// <summary>The object's own state says so, or the running test has no code that could have disposed it.</summary>
    private bool IsUndisposed(int position)
    {
        if (Flag(position) is { } isDisposed)
            return !isDisposed;

        var parts = heap.Graph.StoredEdgesOf(path.NodeAt(position)).Select(edge => edge.To);
        var sources = parts.Where(part => heap.TypeOf(part).Name.Definition == SourceType).ToList();
        if (sources.Count > 0 && Stops().Any(call => IsInDispose(call.Spot, path.TypeAt(position))))
            return sources.TrueForAll(source => heap.Int32Field(source, RuntimeNames.SourceState) == 0);

        var type = path.TypeAt(position);
        var disposals = Methods.SelectMany(code.CallsTo).Where(call => code.MayRun(call.Spot)).ToList();
        if (disposals.Exists(call => MayDispose(call, position)))
            return false;

        // A container or a CompositeDisposable disposes what it has, and so may the object's own Close.
        var holders = Seeds.OfObject(path, position).HandOffs.Where(handOff => handOff.IsOnCarrier);
        return !holders.Select(handOff => handOff.Call).Intersect(disposals).Any(call => !IsInDispose(call.Spot, type));
    }

    /// <summary>What a package returned as an <c>IDisposable</c> is not the user's object.</summary>
    private bool MayDispose(Call call, int position)
    {
        var type = path.TypeAt(position);
        var names = Seeds.NamesOf(path, type).Concat(["System.IDisposable", "System.IAsyncDisposable"]);
        if (call.Instance is not { Kind: not ValueKind.This } instance)
            return false;
        if (!instance.Type.IsAnything && !names.Contains(instance.Type.Definition))
            return false;

        var origins = instance.Backward();
        return origins.Exists(IsTheObject) || (origins.Exists(MayBeAnything) && !IsInDispose(call.Spot, type));

        bool IsTheObject(Value origin) =>
            origin.Kind == ValueKind.Parameter || (code.IsUsers(origin.Type) && path.Fits(origin.Type, position));
    }

    /// <summary>Generic code hands back whatever it was given: a helper, a list or a factory.</summary>
    private static bool MayBeAnything(Value origin) => origin.Kind != ValueKind.Null
        && (origin.Type.IsAnything || origin.Source?.Target.Owner.Arguments.Contains(origin.Type) == true);

    /// <summary>The value of the usual <c>disposed</c> field, if it has one.</summary>
    private bool? Flag(int position)
    {
        var node = path.NodeAt(position);
        var flags = heap.TypeOf(node).Fields.Where(field =>
            field.SourceName.Contains("disposed", StringComparison.OrdinalIgnoreCase) && field.Event is null).ToList();
        return flags.Count == 0 ? null : flags.Exists(flag => heap.IsSet(node, flag.Name));
    }

    private List<Call> Makings(int position)
    {
        var name = path.TypeAt(position).Name.Definition;
        var makings = code.CallsTo(".ctor").Where(call => call.IsNew && call.Target.Owner.Definition == name);
        return code.Nearest(makings, call => call.Spot);
    }

    private IEnumerable<string> Made(int position) =>
        Makings(position) is [var only] ? [$"The {path.NameAt(position)} is made {only.Spot.Phrase}."] : [];
}
