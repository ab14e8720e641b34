using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// What "the test" is on this heap: the frames of the thread that asks and of the threads that wait for it, and the
/// <c>async</c> methods that are running it or awaiting it.
/// </summary>
internal sealed class TestScope
{
    private const string TaskRunner = "ExecuteWithThreadLocal";

    private readonly Snapshot heap;
    private readonly AwaitChain chain;

    public TestScope(Snapshot heap, int callerThread, int fixture)
    {
        this.heap = heap;
        chain = new AwaitChain(heap);
        Fixtures = new Fixtures(heap, this, fixture);

        var others = heap.Threads.ToList();
        for (var thread = others.Find(t => t.Id == callerThread); thread is not null; thread = others.Find(WaitsForTest))
        {
            others.Remove(thread);
            Threads.Add(thread);
            Claim(thread);
        }

        chain.Methods.ForEach(Own);
        ForeignSlots.AddRange(others.SelectMany(thread => thread.Slots));
    }

    /// <summary>The asking thread first.</summary>
    public List<HeapThread> Threads { get; } = [];

    public Fixtures Fixtures { get; }

    /// <summary>The test's stack slots.</summary>
    public List<Root> Slots { get; } = [];

    /// <summary>The stack slots that are not the test's, and so hold what they refer to.</summary>
    public List<Root> ForeignSlots { get; } = [];

    /// <summary>State machines and tasks whose fields are the test's own variables, whoever else refers to them.</summary>
    public HashSet<int> Owned { get; } = [];

    /// <summary>Boxes of finished methods that the test resumed on top of. They drop their variables once it unwinds.</summary>
    public HashSet<int> Spent { get; } = [];

    /// <summary>Tasks that a test thread is executing, which the runtime notes in a thread static until they return.</summary>
    public HashSet<int> Executing { get; } = [];

    public IEnumerable<StateMachine> AwaitingMethods => chain.Methods;

    /// <summary>
    /// Sorts a thread's slots. Beneath the newest method that has resumed after an <c>await</c> lies whatever completed
    /// the awaited task. That may be the code under test, in a loop that never ends, so it is not the test's.
    /// </summary>
    private void Claim(HeapThread thread)
    {
        var (beneath, isTestOnTop) = (false, false);
        foreach (var frame in Frames(thread))
        {
            var method = heap.Runtime.MethodAt(frame[0].Code);
            var machine = method?.Name == "MoveNext" ? MachineRunBy(method, frame) : null;
            var task = method?.Name == TaskRunner ? TaskRunBy(thread, frame) : 0;
            var isRunningTask = task != 0 && Executing.Add(task) && !StateMachine.IsFinishedTask(heap, task);
            var box = machine?.Box(heap) ?? 0;

            var foreign = beneath && machine?.IsFinished != true
                && (isRunningTask ? IsForeign(thread, ActionOf(task)) : isTestOnTop ? IsWorking(method, frame[0].Code) : IsForeign(thread, method));
            if (beneath && isTestOnTop && !foreign && machine is null)
                ForeignSlots.AddRange(InlinedInto(method, frame).Select(slot => slot with { IsBeneathTest = true }));
            (foreign ? ForeignSlots : Slots).AddRange(frame.Select(slot => slot with { IsBeneathTest = beneath && (foreign || method?.Owner.Origin is null or Origin.Library) }));
            beneath |= box != 0;
            if (foreign)
                continue;

            if (machine is { IsFinished: false })
            {
                Own(machine);
                if (box != 0)
                    chain.Follow(box);
                isTestOnTop |= beneath && chain.Methods.Append(machine).Any(waiting => TestFrameworks.IsTestMethod(waiting.Type));
            }
            else if (isRunningTask)
            {
                Owned.Add(task);
                chain.Follow(task);
            }

            foreach (var slot in frame.Where(slot => heap.TypeOf(slot.Node).Shape == Shape.AsyncBox && method?.Name == "MoveNext" && StateMachine.In(heap, slot.Node)?.IsFinished == true))
                Spent.Add(slot.Node);
        }
    }

    private static IEnumerable<List<Root>> Frames(HeapThread thread)
    {
        for (int start = 0, end; start < thread.Slots.Count; start = end)
        {
            for (end = start + 1; end < thread.Slots.Count && thread.Slots[end].Code == thread.Slots[start].Code;)
                end++;
            yield return thread.Slots[start..end];
        }
    }

    /// <summary>The frame of a recursive method also holds the calls that it made, which are waiting or have finished.</summary>
    private StateMachine? MachineRunBy(HeapMethod method, List<Root> frame) => frame.Select(slot => StateMachine.In(heap, slot.Node))
        .Where(found => found is { State: < 0 } && found.Type.Code == method.Owner.Code).MinBy(found => found!.IsFinished);

    /// <summary>A frame that runs one task inside another holds both, in any order. The outer one has an older frame too.</summary>
    private int TaskRunBy(HeapThread thread, List<Root> frame)
    {
        var older = thread.Slots.SkipWhile(slot => !ReferenceEquals(slot, frame[^1])).Skip(1);
        return frame.Find(slot => heap.TypeOf(slot.Node).Shape == Shape.Task
            && !older.Any(other => other.Node == slot.Node && heap.Runtime.MethodAt(other.Code)?.Name == TaskRunner))?.Node ?? 0;
    }

    private HeapMethod? ActionOf(int task) => heap.Runtime.MethodAt(heap.WordField(heap.ObjectField(task, "m_action"), "_methodPtr"));

    /// <summary>The user's code that the test did not call, as it does call a message loop of its own.</summary>
    private bool IsForeign(HeapThread thread, HeapMethod? method)
    {
        if (method is not { Owner: { Origin: Origin.User, Code: { } code } } || TestFrameworks.IsTestClass(code))
            return false;

        return !heap.Runtime.FramesOf(thread).SkipWhile(frame => frame.Code != method.Code)
            .Any(frame => frame.Owner is { Origin: Origin.User, Code: { } caller } && TestFrameworks.IsTestClass(caller));
    }

    /// <summary>
    /// Beneath the test method itself, no code of the user's is the test. But a lambda of the test's that completed the
    /// task as its last deed is as good as finished.
    /// </summary>
    private bool IsWorking(HeapMethod? method, ulong address) => method is { Owner: { Origin: Origin.User, Code: { } owner } }
        && (!TestFrameworks.IsTestClass(owner) || method.Code is not { } code || MethodBodies.CallsAfter(code, heap.Runtime.StatementAt(address)));

    /// <summary>
    /// The slots of such a lambda that belong to an unfinished method inlined into it. Optimized code keeps only what it
    /// will use, so these are all but the lambda's closure and the task that it is completing.
    /// </summary>
    private IEnumerable<Root> InlinedInto(HeapMethod? lambda, List<Root> frame) => lambda?.Owner.Origin != Origin.User || heap.Runtime.IsUnoptimized(frame[0].Code) ? []
        : frame.Where(slot => heap.TypeOf(slot.Node) is var type && type.Code != lambda.Owner.Code
            && type is not ({ Shape: Shape.Task } or { Origin: Origin.Library, Name.Simple: "TaskCompletionSource" }));

    private void Own(StateMachine machine)
    {
        Owned.Add(machine.Node);
        if (machine.Box(heap) is var box and not 0)
            Owned.Add(box);
    }

    private bool WaitsForTest(HeapThread thread) => thread.Slots.Exists(slot => chain.Signals.Contains(slot.Node)) || JoinsTest(thread);

    /// <summary>The thread that is joined is among the newest slots: those of <c>Join</c>, or of the method that it was inlined into.</summary>
    private bool JoinsTest(HeapThread thread) =>
        thread.Slots.Where((slot, index) => index < 8 || slot.Code == thread.Slots[0].Code).Any(IsTestThread)
        && heap.Runtime.FramesOf(thread).Take(4).Append(heap.Runtime.NativeCallOf(thread))
            .Any(method => method is { Owner.Name.Definition: "System.Threading.Thread" } && method.Name.Contains("Join", StringComparison.Ordinal));

    private bool IsTestThread(Root slot) =>
        heap.TypeOf(slot.Node).Name.Definition == "System.Threading.Thread" && Threads.Exists(thread => thread.Id == heap.Int32Field(slot.Node, "_managedThreadId"));
}
