using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;
using Microsoft.Win32.SafeHandles;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// What "the test" is on this heap: the frames of the thread that asks and of the threads that wait for it, and the
/// <c>async</c> methods that are running it or awaiting it.
/// </summary>
internal sealed class TestScope
{
    private readonly HeapSnapshot heap;
    private readonly AwaitChain chain;

    private TestScope(HeapSnapshot heap, Node fixture)
    {
        this.heap = heap;
        chain = new AwaitChain(heap);
        Code = new TestCode(heap, this, fixture);
        Fixtures = new Fixtures(heap, Code, fixture);
    }

    /// <summary>The asking thread first.</summary>
    public List<HeapThread> Threads { get; } = [];

    public TestCode Code { get; }

    public Fixtures Fixtures { get; }

    /// <summary>The test's stack slots.</summary>
    public List<Root> Slots { get; } = [];

    /// <summary>The stack slots that are not the test's, and so hold what they refer to.</summary>
    public List<Root> ForeignSlots { get; } = [];

    /// <summary>
    /// State machines and tasks whose fields are the test's own variables, whoever else refers to them.
    /// </summary>
    public HashSet<Node> Owned { get; } = [];

    /// <summary>
    /// Boxes of finished methods that the test resumed on top of. They drop their variables once it unwinds.
    /// </summary>
    public HashSet<Node> Spent { get; } = [];

    /// <summary>
    /// Tasks that a test thread is executing, which the runtime notes in a thread static until they return.
    /// </summary>
    public HashSet<Node> Executing { get; } = [];

    public IEnumerable<StateMachine> AwaitingMethods => chain.Methods;

    /// <summary>For a question that no test asks, so that every thread is a holder.</summary>
    public static TestScope None(HeapSnapshot heap) => Find(heap, callerThread: 0, Node.None);

    public static TestScope Find(HeapSnapshot heap, int callerThread, Node fixture)
    {
        var (scope, others) = (new TestScope(heap, fixture), heap.Threads.ToList());
        var thread = others.Find(candidate => candidate.Id == callerThread);
        for (; thread is not null; thread = others.Find(scope.WaitsForTest))
        {
            others.Remove(thread);
            scope.Threads.Add(thread);
            scope.Claim(thread);
        }

        scope.chain.Methods.ForEach(scope.Own);
        scope.Owned.UnionWith(scope.chain.Links);
        scope.ForeignSlots.AddRange(others.SelectMany(other => other.Slots));
        return scope;
    }

    /// <summary>
    /// Sorts a thread's slots. Beneath the newest method that has resumed after an <c>await</c> lies whatever completed
    /// the awaited task. That may be the code under test, in a loop that never ends, so it is not the test's.
    /// </summary>
    private void Claim(HeapThread thread)
    {
        var (isBeneath, isTestOnTop) = (false, false);
        foreach (var frame in WorkFrame.AllOf(heap, thread))
        {
            if (frame.Task.Exists)
                Executing.Add(frame.Task);

            var isForeign = isBeneath && IsForeign(frame, isTestOnTop);
            if (isForeign)
                ForeignSlots.AddRange(frame.Slots.Select(slot => slot with { IsBeneathTest = true }));
            else
                AddSlots(frame, isBeneath, isTestOnTop);

            isBeneath |= frame.HasResumed;
            if (isForeign)
                continue;

            OwnWork(frame);
            isTestOnTop |= isBeneath && frame.AsyncMethod is { } method
                && chain.Methods.Select(waiting => waiting.Body).Append(method).Any(TestFrameworks.IsAsyncTest);
        }
    }

    /// <summary>
    /// A frame has a continuation either because that waits for it, and is then owned, or because the frame resumed
    /// from it. The variables in that one are old copies, and the frame has the real ones.
    /// </summary>
    private void AddSlots(WorkFrame frame, bool isBeneath, bool isTestOnTop)
    {
        var slots = frame.Slots.FindAll(slot => !RuntimeAsync.IsContinuation(heap.TypeOf(slot.Node)));
        if (isBeneath && isTestOnTop && frame.Machine is null)
            ForeignSlots.AddRange(InlinedInto(frame.Method, slots).Select(slot => slot with { IsBeneathTest = true }));

        var isRuntimes = frame.Method?.Owner.Origin is null or Party.Library;
        Slots.AddRange(slots.Select(slot => slot with { IsBeneathTest = isBeneath && isRuntimes }));
    }

    /// <summary>
    /// Takes over the method or task that a frame of the test's is running, and all that waits for it.
    /// </summary>
    private void OwnWork(WorkFrame frame)
    {
        if (frame.Machine is { IsFinished: false } machine)
            Own(machine);
        if (frame.Unfinished.Exists)
        {
            Owned.Add(frame.Unfinished);
            chain.Follow(frame.Unfinished);
            chain.Visit(frame.Callers);
        }

        Spent.UnionWith(frame.FinishedBoxes);
    }

    private bool IsForeign(WorkFrame frame, bool isTestOnTop)
    {
        if (frame.Machine is { IsFinished: true })
            return false;
        if (frame.Task.Exists && frame.Unfinished.Exists)
        {
            var action = heap.ObjectField(frame.Task, RuntimeNames.TaskAction);
            return IsForeign(frame.Thread, Delegates.MethodOf(heap, action));
        }

        var (method, code) = frame.Work;
        return isTestOnTop ? IsWorking(method, code) : IsForeign(frame.Thread, method);
    }

    /// <summary>The user's code that the test did not call, as it does call a message loop of its own.</summary>
    private bool IsForeign(HeapThread thread, HeapMethod? method)
    {
        if (method is not { Owner: { Origin: Party.User, Code: { } code } } || TestFrameworks.IsTestClass(code))
            return false;

        var callers = heap.Runtime.FramesOf(thread).SkipWhile(frame => frame.Code != method.Code);
        return !callers.Any(frame => IsInTestClass(frame.Owner));
    }

    /// <summary>
    /// Beneath the test method itself, no code of the user's is the test. But a lambda of the test's that completed the
    /// task as its last deed is as good as finished.
    /// </summary>
    private bool IsWorking(HeapMethod? method, ulong address)
    {
        if (method is not { Owner: { Origin: Party.User, Code: not null } })
            return false;
        if (!IsInTestClass(method.Owner) || method.Code is not { } code)
            return true;

        return MethodBodies.CallsAfter(code, heap.Runtime.StatementAt(address));
    }

    /// <summary>
    /// The slots of such a lambda that belong to an unfinished method inlined into it. Optimized code keeps only what
    /// it will use, so these are all but the lambda's closure and the task that it is completing.
    /// </summary>
    private List<Root> InlinedInto(HeapMethod? lambda, List<Root> frame)
    {
        if (lambda?.Owner.Origin != Party.User || frame.Count == 0 || heap.Runtime.IsUnoptimized(frame[0].Code))
            return [];

        return frame.FindAll(slot => !IsLambdasOwn(heap.TypeOf(slot.Node)));

        bool IsLambdasOwn(HeapType type) => type.Code == lambda.Owner.Code
            || type is { Shape: Shape.Task } or { Origin: Party.Library, Name.Simple: nameof(TaskCompletionSource) };
    }

    private void Own(StateMachine machine)
    {
        Owned.Add(machine.Node);
        if (machine.Box(heap) is { Exists: true } box)
            Owned.Add(box);
    }

    private bool WaitsForTest(HeapThread thread) =>
        thread.Slots.Exists(slot => chain.Signals.Contains(slot.Node) || IsJoinEvent(slot.Node)) || JoinsTest(thread);

    /// <summary>From .NET 11 on, <c>Join</c> may keep only the event that a test thread sets when it ends.</summary>
    private bool IsJoinEvent(Node node) => heap.TypeOf(node).Name.Simple == nameof(SafeWaitHandle)
        && heap.Globals.Where(IsTestThread)
            .Any(thread => heap.ObjectField(thread.Node, RuntimeNames.ThreadJoinEvent) == node);

    /// <summary>
    /// The thread that is joined is among the newest slots: those of <c>Join</c>, or of the method that it was inlined
    /// into.
    /// </summary>
    private bool JoinsTest(HeapThread thread) =>
        thread.Slots.Where((slot, index) => index < 8 || slot.Code == thread.Slots[0].Code).Any(IsTestThread)
        && heap.Runtime.FramesOf(thread).Take(4).Append(heap.Runtime.NativeCallOf(thread)).Any(IsJoin);

    private bool IsTestThread(Root slot) => IsThread(heap.TypeOf(slot.Node))
        && Threads.Exists(thread => thread.Id == heap.Int32Field(slot.Node, RuntimeNames.ThreadId));

    private static bool IsThread(HeapType type) => type.Name.Definition == "System.Threading.Thread";

    private static bool IsJoin(HeapMethod? method) =>
        method is not null && IsThread(method.Owner) && method.Name.Contains("Join", StringComparison.Ordinal);

    private static bool IsInTestClass(HeapType type) =>
        type is { Origin: Party.User, Code: { } code } && TestFrameworks.IsTestClass(code);
}
