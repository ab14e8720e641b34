using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Advice;

/// <summary>Shows a run of steps through packages as one. The raw path keeps them all.</summary>
internal sealed class Folding(Crossing path, Finding finding)
{
    private const int FewestFolded = 3;

    private readonly Trail trail = path.Trail;

    /// <summary>The first step of the cut. A text for the cut also stands for the package's steps before it.</summary>
    private int? StartOfCut => finding switch
    {
        { Cut: null } => null,
        { CutText: null } => finding.Cut,
        { Cut: 0 } => Math.Min(1, finding.Removed ?? 0),
        { Cut: { } cut } => Enumerable.Range(1, cut).First(first => Enumerable.Range(first, cut - first).All(IsInner)),
    };

    /// <summary>The steps to show, and the index of the cut among them.</summary>
    public (List<Step> Steps, int? Cut) Fold()
    {
        var (steps, cut, startOfCut) = (new List<Step>(), (int?)null, StartOfCut);
        for (var first = 0; first <= trail.Last;)
        {
            var isCut = first == startOfCut;
            var last = isCut ? EndOfCut(first) : EndOfRun(first, startOfCut);
            var step = trail.Steps[first];
            if (isCut)
            {
                cut = steps.Count;
                step = finding.CutText is { } text && first > 0 ? Join(first, last, text) : step;
                step = step with { Location = finding.Line ?? step.Location };
            }
            else if (last > first)
            {
                step = Join(first, last, path.Inside(path.EndOf(first - 1), path.EndOf(last)));
            }

            steps.Add(step);
            first = last + 1;
        }

        return (steps, cut);
    }

    private Step Join(int first, int last, string text) => new(Role.Plumbing, text, trail.Steps[last].Node)
    {
        Identity = "",
        HidesType = trail.Steps[last].HidesType && last < trail.Last,
        Edges = [.. trail.Steps[first..(last + 1)].SelectMany(step => step.Edges)],
    };

    private int EndOfCut(int cut)
    {
        if (finding.CutText is null || cut == 0)
            return cut;

        var last = Math.Max(cut, finding.Removed ?? finding.Cut ?? cut);
        while (last < trail.Last && IsForeign(last + 1) && !IsUsersEvent(last + 1))
            last++;
        return last;
    }

    private int EndOfRun(int first, int? startOfCut)
    {
        var last = first - 1;
        while (first > 0 && last < trail.Last && last + 1 != startOfCut && IsPlainlyForeign(last + 1))
            last++;

        if (last + 1 - first < FewestFolded)
            return first;

        var (start, end) = (path.EndOf(first - 1), path.EndOf(last));
        return Enumerable.Range(start, end - start).Any(path.IsForeignReference) ? last : first;
    }

    /// <summary>Whether a step is a package's, and leads to nothing that the user could name.</summary>
    private bool IsInner(int step) => IsPlainlyForeign(step) && !path.IsPublic(path.TypeAt(path.EndOf(step)));

    /// <summary>A timer or a task explains the leak, and stays.</summary>
    private bool IsPlainlyForeign(int step) =>
        IsForeign(step) && !IsUsersEvent(step) && trail.Steps[step].Library is null or { IsNeutral: true };

    private bool IsUsersEvent(int step) => trail.Steps[step].Role == Role.Event && path.IsOwnObject(path.EndOf(step));

    /// <summary>A step that starts at an object of the user's begins anew, so that the object is shown.</summary>
    private bool IsForeign(int step)
    {
        var (start, end) = (path.EndOf(step - 1), path.EndOf(step));
        if (trail.Steps[step].Has(StepTraits.Probe) || trail.Steps[step].Role == Role.Gap || path.IsOwnObject(start))
            return false;

        return !Enumerable.Range(start, end - start).Any(path.IsOwnReference);
    }
}
