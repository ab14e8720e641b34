using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>Tells the threads that run tests, which have the runner on their stacks, from those that work.</summary>
internal sealed class ThreadKinds
{
    private readonly HeapSnapshot heap;
    private readonly int callerThread;

    public ThreadKinds(HeapSnapshot heap, int callerThread)
    {
        (this.heap, this.callerThread) = (heap, callerThread);
        foreach (var thread in heap.Threads)
            (thread.Id == callerThread || thread.Slots.Exists(IsMachinery) ? Testing : Working).Add(thread);
    }

    public List<HeapThread> Working { get; } = [];

    public List<HeapThread> Testing { get; } = [];

    public IEnumerable<Root> RunnerSlots =>
        Testing.SelectMany(thread => thread.Slots).Where(slot => OriginOf(slot) == Party.TestRunner);

    public IEnumerable<Root> OtherTestSlots =>
        Testing.Where(thread => thread.Id != callerThread).SelectMany(thread => thread.Slots);

    /// <summary>The thread's <c>Thread</c>, or none.</summary>
    public Node ObjectOf(HeapThread thread) => heap.Globals.Select(root => root.Node).FirstOrDefault(node =>
        heap.TypeOf(node).Name.Definition == "System.Threading.Thread"
        && heap.Int32Field(node, RuntimeNames.ThreadId) == thread.Id);

    private bool IsMachinery(Root slot) => OriginOf(slot) is Party.TestRunner or Party.LeakCheck;

    private Party? OriginOf(Root slot) => heap.Runtime.MethodAt(slot.Code)?.Owner.Origin;
}
