using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Advice;

/// <summary>The findings for a path on which no call can be undone, so that every trace has a cut and a fix.</summary>
internal sealed class LastResorts(Crossing path)
{
    private readonly Trail trail = path.Trail;

    /// <summary>
    /// The user's member that can let go: a collection on the way, since that is what fills up, or else the nearest
    /// field to the subject that can be set.
    /// </summary>
    /// <param name="first">The first step that may be blamed.</param>
    /// <param name="kind">The sort of root that the trace has.</param>
    public Finding? OwnMember(int first, LeakKind kind)
    {
        var members = Enumerable.Range(first, trail.Steps.Count - first).Where(IsOwnMember).Reverse().ToList();
        var open = members.Where(at => trail.IsItem(at + 1) && !IsArrayItem(at + 1))
            .Concat(members.Where(at => trail.IsItem(at + 1) || trail.Steps[at].Field?.IsReadOnly == false));
        if (open.Concat(members).Cast<int?>().FirstOrDefault() is not { } cut)
            return null;

        var (name, kept) = (trail.Steps[cut].Reference, trail.Kept(cut));
        if (trail.IsItem(cut + 1))
        {
            var removal = $"remove the {trail.TypeAt(cut + 1)} from {name} when it is done.";
            var sort = kind == LeakKind.StaticField ? LeakKind.StaticCollection : kind;
            return trail.Blame(cut, sort, $"is in {name}", removal) with { Removed = cut + 1 };
        }

        var isFixed = trail.Steps[cut].Field?.IsReadOnly == true;
        var advice = isFixed
            ? $"make {name} settable and clear it when the {kept} is done, or make it a weak reference."
            : $"clear {name} when the {kept} is done, or make it a weak reference.";
        return trail.Blame(cut, kind, $"is in {name}", advice);
    }

    /// <summary>Whatever library made it, an observer is held by a subscription.</summary>
    public Finding? Observer(Stretch stretch)
    {
        var positions = Enumerable.Range(stretch.Start + 1, stretch.End - stretch.Start);
        if (!positions.Any(position => path.Implements(position, "System.IObserver")))
            return null;

        var step = path.StepOf(stretch.End - 1);
        var advice = $"keep the IDisposable that Subscribe returns and dispose it {trail.WhenDone(step)}.";
        return Inside(stretch, LeakKind.Subscription, "is subscribed to an observable", advice) with
        {
            Calls = ["Subscribe"],
        };
    }

    /// <summary>Says whose the stretch is, and nothing about how it works.</summary>
    public Finding Package(Stretch stretch)
    {
        var package = path.PackageOf(stretch.Start, stretch.End);
        var holders = Enumerable.Range(stretch.Start, stretch.End - stretch.Start).Select(path.TypeAt);
        var holder = holders.FirstOrDefault(type => type.Shape == Shape.Plain && path.IsPublic(type));
        var place = holder is null ? package : $"the {holder.Name.Display}, inside {package}";
        var advice = $"the references are {package}'s own, and LeakCheck found no call of yours that made them. "
            + $"Look for a way to dispose or clear {(holder is null ? "what keeps it" : $"the {holder.Name.Simple}")}; "
            + $"if there is none, {Acceptance(stretch)}";
        return Inside(stretch, LeakKind.Unknown, $"is kept by {place}", advice);
    }

    private string Acceptance(Stretch stretch)
    {
        var steps = Enumerable.Range(stretch.Start, stretch.End - stretch.Start).Select(path.StepOf);
        var named = steps.Select(step => trail.Steps[step]).FirstOrDefault(step => step.Role == Role.Member);
        return named is null ? "accept the leak in a baseline." : $"mark {named.Reference} as a known leak.";
    }

    private Finding Inside(Stretch stretch, LeakKind kind, string predicate, string advice)
    {
        var (step, package) = (path.StepOf(stretch.End - 1), path.PackageOf(stretch.Start, stretch.End));
        return trail.Blame(step, kind, predicate, advice) with
        {
            Cut = Math.Min(Math.Max(1, path.StepOf(stretch.Start)), step),
            Removed = step,
            Blamed = package,
            Key = $"{package} {path.TypeAt(stretch.End - 1).Name.Definition} {trail.Kept(step)}",
            CutText = path.Inside(stretch.Start, stretch.End, package),
        };
    }

    private bool IsArrayItem(int at) => trail.Heap.TypeOf(trail.Steps[at - 1].Node).IsArray;

    private bool IsOwnMember(int at) => trail.Steps[at] is { Role: Role.Member } step
        && (step.Field?.Owner ?? step.Static?.Owner) is { } owner && owner.IsUsers;
}
