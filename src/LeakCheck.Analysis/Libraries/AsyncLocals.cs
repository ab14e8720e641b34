using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>
/// Execution contexts, which carry the value of every <c>AsyncLocal</c> into the work that captured them.
/// </summary>
internal sealed class AsyncLocals() : Library("asynclocal", "AsyncLocal value"), IClaimsReferences
{
    private const string ContextType = "System.Threading.ExecutionContext";

    protected override IReadOnlyList<string> TypePrefixes { get; } =
        [ContextType, "System.Threading.AsyncLocalValueMap"];

    public bool Claims(KnownHeap heap, Edge edge) => edge.Slot > 0
        && heap.TypeOf(edge.To).Name.Definition == ContextType && heap.TypeOf(edge.From).Origin != Party.User;

    public override Step Describe(Passage passage)
    {
        if (LocalOf(passage.Heap, passage.Edges[^1]) is not { Display: var name })
            return passage.AsStep();

        return passage.AsStep($"value of AsyncLocal {name}", identity: $"{Id} {name}") with { Reference = name };
    }

    public override Finding? Diagnose(Trail trail, int at)
    {
        var name = trail.Steps[at].Reference is { } reference ? $"the AsyncLocal {reference}" : "an AsyncLocal";
        if (trail[at - 1]?.Library is not IRunsWork { WorkName: var work })
        {
            var advice = $"set the value back to null {trail.WhenDone(at)}, in the method that set it.";
            return trail.Blame(at, LeakKind.AsyncLocal, $"is the value of {name}", advice);
        }

        return trail.Blame(
            at,
            LeakKind.AsyncLocal,
            $"was the value of {name} when a {work}{trail.Calling(at - 1)} captured the execution context",
            $"create the {work} inside ExecutionContext.SuppressFlow(), or end it. "
                + "Clearing the AsyncLocal afterwards does not reach its copy.");
    }

    /// <summary>
    /// A small map has a numbered field for each key and value; a larger one keeps a key before its value.
    /// </summary>
    private static StaticField? LocalOf(HeapSnapshot heap, Edge value)
    {
        var name = heap.FieldsOf(value) is [var only] ? only.Name : "";
        var key = name.StartsWith(RuntimeNames.AsyncLocalValue, StringComparison.Ordinal)
            ? heap.ObjectField(value.From, RuntimeNames.AsyncLocalKey + name[RuntimeNames.AsyncLocalValue.Length..])
            : heap.Graph.StoredEdgesOf(value.From).FirstOrDefault(edge => edge.Slot == value.Slot - 1).To;
        var isAsyncLocal = key.Exists && heap.TypeOf(key).IsA("System.Threading.AsyncLocal");
        return isAsyncLocal ? StaticRoots.Holding(heap, key) : null;
    }
}
