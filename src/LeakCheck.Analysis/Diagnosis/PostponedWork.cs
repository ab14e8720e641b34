using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Tracing;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>
/// Explains a path through work that has yet to run. Such paths are many and all inside a library, so they get no steps
/// and one signature, which makes them one holder.
/// </summary>
internal static class PostponedWork
{
    /// <summary>Returns null for any other path.</summary>
    public static Explanation? Explain(KnownHeap heap, HeapPath path) => heap.Libraries<IPostponesWork>()
        .Select(library => library.FindOn(heap, path) is { } work ? Explain(heap, path, library, work) : null)
        .FirstOrDefault(explanation => explanation is not null);

    private static Explanation Explain(KnownHeap heap, HeapPath path, IPostponesWork library, Postponed work)
    {
        var subject = TypeLabels.OfSubject(heap, path.End);
        var signature = Signatures.Of([library.Id, heap.TypeOf(path.End).Name.Namespace, subject]);
        var calling = work.Callee is null ? "" : $" that calls {work.Callee.Phrase}";
        var cause = $"it is held by {library.StepName}{calling}, which has not run yet";
        var trace = new LeakTrace(signature, LeakKind.PendingTask, cause)
        {
            Advice = library.Advice,
            BlamedReference = library.StepName,
            RawPath = RawPaths.Of(heap, path),
        };
        return new Explanation(trace) { Innermost = work.Queue, Outermost = work.Queue };
    }
}
