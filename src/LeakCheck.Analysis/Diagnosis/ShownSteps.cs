using LeakCheck.Analysis.Advice;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>The steps that a reader gets: packages are folded, and the middle of a long trace is left out.</summary>
internal static class ShownSteps
{
    private const int MostSteps = 24;
    private const int StepsAtEachEnd = 8;

    public static List<TraceStep> Of(Trail trail, Finding finding)
    {
        var (steps, cut) = new Folding(new Crossing(trail), finding).Fold();
        var (shown, last) = (new List<TraceStep>(), steps.Count - 1);
        for (var index = 0; index <= last; index++)
        {
            var type = index == last ? trail.TypeAt(trail.Last) : TypeOnTheWay(trail.Heap, steps[index]);
            if (IsShown(index))
                shown.Add(Show(steps[index], type, index == cut));
            else if (IsShown(index - 1))
                shown.Add(new TraceStep("… more references"));
        }

        return shown;

        bool IsShown(int index) => steps.Count <= MostSteps
            || Math.Min(index, last - index) < StepsAtEachEnd
            || Math.Abs(index - (cut ?? 0)) <= 1;
    }

    private static TraceStep Show(Step step, string? type, bool isCut) => new(step.Description)
    {
        TypeName = type,
        File = step.Location?.File,
        Line = step.Location?.Line ?? 0,
        IsCut = isCut,
    };

    private static string? TypeOnTheWay(KnownHeap heap, Step step)
    {
        var type = heap.TypeOf(step.Node);
        var distracts = step.HidesType || (step.Role == Role.Plumbing && type.Shape == Shape.Delegate);
        return distracts ? null : TypeLabels.Of(heap, type);
    }
}
