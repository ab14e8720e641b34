using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>The runtime's timers, which one queue holds for as long as they are scheduled.</summary>
internal sealed class Timers() : Library("timer", "timer"), IRunsWork, IHasSharedQueue, INamesTypes
{
    public string WorkName => "timer";

    public string QueueName => "the runtime's timer queue";

    protected override IReadOnlyList<string> TypePrefixes { get; } =
        ["System.Threading.Timer", "System.Threading.PeriodicTimer", "System.Timers.Timer", "System.TimeProvider."];

    public bool IsLink(HeapSnapshot heap, Edge edge) =>
        IsInQueue(heap.TypeOf(edge.From)) && IsInQueue(heap.TypeOf(edge.To));

    public string? NameOf(KnownHeap heap, HeapType type) => IsInQueue(type) ? "" : null;

    public override Step Describe(Passage passage) => passage.AsStep() with { Traits = StepTraits.Work };

    public override Finding? Diagnose(Trail trail, int at)
    {
        var held = trail[at + 1]?.Role == Role.Handler ? "held by" : "the state of";
        if (!trail.PassageAt(at).HasFlag(RuntimeNames.TimerCanceled))
        {
            var running = $"is {held} a timer{trail.Calling(at)}";
            return trail.Blame(at, LeakKind.Timer, running, $"dispose the timer {trail.WhenDone(at)}.");
        }

        var member = trail.Holder(at);
        var remedy = member is null ? "let go of it too" : $"clear {member} too";
        var finding = trail.Blame(
            at,
            LeakKind.Timer,
            $"is {held} a disposed timer{trail.MemberPhrase(at)}",
            $"a timer keeps its callback and state after Dispose, so {remedy}.");
        return finding with { Cut = member is null ? at : at - 1, Removed = at };
    }

    private static bool IsInQueue(HeapType type) =>
        type.Name.Definition is RuntimeNames.TimerType or RuntimeNames.TimerQueueType;
}
