using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Tasks, which hold their continuations, their work and their result.</summary>
internal sealed class Tasks() : Library("task", "continuation"), IRunsWork, INamesTypes
{
    public string WorkName => "pending task";

    protected override IReadOnlyList<string> TypePrefixes { get; } =
    [
        "System.Threading.Tasks.", "System.Runtime.CompilerServices.Async",
        "System.Runtime.CompilerServices.PoolingAsync",
    ];

    public override bool Owns(HeapType type) =>
        type.Shape == Shape.Task || RuntimeAsync.IsContinuation(type) || base.Owns(type);

    public string? NameOf(KnownHeap heap, HeapType type)
    {
        if (type.Shape is not (Shape.Task or Shape.AsyncBox))
            return RuntimeAsync.IsContinuation(type) ? "Task" : null;

        var name = type.Name.Simple;
        var promise = Array.Find(RuntimeNames.Promises, entry => name.Contains(entry.Part, StringComparison.Ordinal));
        return promise.Label ?? (name == nameof(Task) ? type.Name.Display : "Task");
    }

    public override Step Describe(Passage passage)
    {
        if (passage.Follows(RuntimeNames.TaskResult))
            return passage.AsStep("its result", identity: "result") with { Traits = StepTraits.Wait };

        var first = passage.Heap.FieldsOf(passage.Edges[0]);
        var isWork = first is [{ Name: RuntimeNames.TaskAction or RuntimeNames.TaskState }];
        return passage.AsStep(isWork ? "its work" : null) with { Traits = StepTraits.Wait | StepTraits.Work };
    }

    public override Finding? Diagnose(Trail trail, int at)
    {
        if (trail[at + 1]?.Library is AsyncLocals)
            return null;

        // A thread refers to the task that it is running.
        if (at == 1 && trail.Steps[0].Has(StepTraits.Thread))
        {
            var running = $"is in use by a running task{trail.Calling(at)}";
            var finding = trail.Blame(at, LeakKind.ThreadStack, running, trail.StopWork());
            return finding with { Blamed = trail[2]?.Method?.Source.Display ?? "a running task" };
        }

        var isContinuation = trail.Steps[at].Has(StepTraits.Work) && trail.Steps[at].Method is null;
        if (!isContinuation || trail[at + 1]?.Role == Role.Suspended)
            return null;

        return trail.Blame(
            at,
            LeakKind.PendingTask,
            $"is held by a task{trail.MemberPhrase(at)} that has not finished",
            $"complete or cancel the task {trail.WhenDone(at)}, or give the continuation a cancellation token.");
    }
}
