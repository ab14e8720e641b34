namespace LeakCheck.Model;

/// <summary>Leaves out the steps of a long trace that explain least.</summary>
internal static class ShortTrace
{
    /// <summary>
    /// At most so many rows, unless more are essential: the root, the cut and its neighbours, every step with a file
    /// and line, and the end. The steps that are farthest from those go first.
    /// </summary>
    public static IReadOnlyList<TraceStep> Of(IReadOnlyList<TraceStep> steps, int mostRows)
    {
        if (steps.Count <= mostRows)
            return steps;

        var all = Enumerable.Range(0, steps.Count).ToList();
        var essential = all.FindAll(index => IsEssential(steps, index));
        var spare = all.Except(essential).OrderByDescending(index => essential.Min(kept => Math.Abs(kept - index)));
        var leftOut = new HashSet<int>();
        var rows = steps;
        foreach (var index in spare)
        {
            leftOut.Add(index);
            rows = [.. Without(steps, leftOut)];
            if (rows.Count <= mostRows)
                break;
        }

        return rows;
    }

    private static bool IsEssential(IReadOnlyList<TraceStep> steps, int index) =>
        index == 0
        || index == steps.Count - 1
        || steps[index].File is not null
        || steps.Skip(index - 1).Take(3).Any(step => step.IsCut);

    private static IEnumerable<TraceStep> Without(IReadOnlyList<TraceStep> steps, HashSet<int> leftOut)
    {
        var index = 0;
        while (index < steps.Count)
        {
            var run = Enumerable.Range(index, steps.Count - index).TakeWhile(leftOut.Contains).Count();

            // A row in place of one step would save nothing. The type says what the next step starts from.
            yield return run < 2
                ? steps[index]
                : new TraceStep("… more steps") { TypeName = steps[index + run - 1].TypeName };
            index += Math.Max(1, run);
        }
    }
}
