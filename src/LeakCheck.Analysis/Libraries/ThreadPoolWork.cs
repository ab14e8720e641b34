using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>The thread pool's queues.</summary>
internal sealed class ThreadPoolWork() : Library("pool", "queued work")
{
    protected override IReadOnlyList<string> TypePrefixes { get; } =
        ["System.Threading.ThreadPool", "System.Threading.QueueUserWorkItem"];

    public override Step Describe(Passage passage) => passage.AsStep() with { Traits = StepTraits.Work };

    public override Finding? Diagnose(Trail trail, int at) => trail.Blame(
        at,
        LeakKind.PendingTask,
        "is held by work that the thread pool has not run yet",
        "wait for the work before the check, or raise LeakOptions.Timeout.");
}
