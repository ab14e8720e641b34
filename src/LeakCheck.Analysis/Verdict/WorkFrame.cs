using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>A stack frame that has references, and the <c>async</c> method or task that it is running.</summary>
internal sealed record WorkFrame(HeapThread Thread, List<Root> Slots, HeapMethod? Method)
{
    /// <summary>The state machine whose body this frame is.</summary>
    public StateMachine? Machine { get; private init; }

    /// <summary>The task whose delegate this frame calls, or none.</summary>
    public Node Task { get; private init; }

    /// <summary>The task that ends when the frame's work does, or none if it has ended or there is none.</summary>
    public Node Unfinished { get; private init; }

    /// <summary>Whether an <c>async</c> method resumed here, so that older frames did not call it.</summary>
    public bool HasResumed { get; private init; }

    /// <summary>The <c>async</c> method that is running in this frame, or that this frame resumed.</summary>
    public HeapMethod? AsyncMethod { get; private init; }

    /// <summary>The frame's own method, or else the one that it resumed, and where that stands.</summary>
    public (HeapMethod? Method, ulong Code) Work { get; private init; } = (Method, Slots[0].Code);

    /// <summary>With runtime-async, the continuations that this frame will resume next.</summary>
    public IReadOnlyList<Node> Callers { get; private init; } = [];

    /// <summary>The boxes of finished methods that a state machine's frame still has.</summary>
    public IReadOnlyList<Node> FinishedBoxes { get; private init; } = [];

    /// <summary>A thread's frames, the newest first.</summary>
    public static List<WorkFrame> AllOf(HeapSnapshot heap, HeapThread thread)
    {
        var frames = new List<WorkFrame>();
        for (int start = 0, end; start < thread.Slots.Count; start = end)
        {
            var code = thread.Slots[start].Code;
            for (end = start + 1; end < thread.Slots.Count && thread.Slots[end].Code == code;)
                end++;

            var frame = new WorkFrame(thread, thread.Slots[start..end], heap.Runtime.MethodAt(code));
            frames.Add(frame.Method switch
            {
                { Name: "MoveNext" } => frame.WithMachine(heap),
                { Name: RuntimeNames.TaskRunner } => frame.WithTask(heap, thread.Slots[end..]),
                var method when RuntimeAsync.IsDispatcher(method) => frame.WithChain(heap, frames),
                { } method when FSharpCode.ResumesAsync(method) => frame with { HasResumed = true },
                _ => frame,
            });
        }

        return frames;
    }

    private static Node UnlessFinished(HeapSnapshot heap, Node task) =>
        StateMachine.IsFinishedTask(heap, task) ? Node.None : task;

    /// <summary>A recursive method's frame also holds the calls that it made, waiting or finished.</summary>
    private WorkFrame WithMachine(HeapSnapshot heap)
    {
        var machine = Slots.Select(slot => StateMachine.In(heap, slot.Node))
            .Where(found => found is { State: < 0 } && found.Type.Code == Method!.Owner.Code)
            .MinBy(found => found!.IsFinished);
        var (box, isRunning) = (machine?.Box(heap) ?? Node.None, machine is { IsFinished: false });
        var boxes = Slots.Select(slot => slot.Node).Where(node => heap.TypeOf(node).Shape == Shape.AsyncBox);
        return this with
        {
            Machine = machine,
            Unfinished = isRunning ? box : Node.None,
            HasResumed = box.Exists,
            AsyncMethod = isRunning ? Method : null,
            FinishedBoxes = [.. boxes.Where(node => StateMachine.In(heap, node)?.IsFinished == true)],
        };
    }

    /// <summary>A frame that runs one task inside another holds both. The outer one has an older frame too.</summary>
    private WorkFrame WithTask(HeapSnapshot heap, List<Root> older)
    {
        var tasks = Slots.Select(slot => slot.Node).Where(node => heap.TypeOf(node).Shape == Shape.Task);
        var task = tasks.FirstOrDefault(node => !IsOuter(node));
        return this with { Task = task, Unfinished = UnlessFinished(heap, task) };

        bool IsOuter(Node node) => older.Exists(slot =>
            slot.Node == node && heap.Runtime.MethodAt(slot.Code)?.Name == RuntimeNames.TaskRunner);
    }

    /// <summary>The method that was resumed need not have references, so it is looked for in the whole stack.</summary>
    private WorkFrame WithChain(HeapSnapshot heap, List<WorkFrame> newer)
    {
        var tasks = Slots.FindAll(slot => RuntimeAsync.IsTask(heap.TypeOf(slot.Node)));
        var task = tasks.Count == 0 ? Node.None : UnlessFinished(heap, tasks[0].Node);
        if (!task.Exists)
            return this with { HasResumed = true };

        var methods = heap.Runtime.FramesOf(Thread).ToList();
        var resumed = methods.Zip(methods.Skip(1))
            .Where(call => RuntimeAsync.IsDispatcher(call.Second))
            .Select(call => call.First)
            .ElementAtOrDefault(newer.Count(frame => RuntimeAsync.IsDispatcher(frame.Method)));
        return this with
        {
            Unfinished = task,
            HasResumed = true,
            AsyncMethod = resumed,
            Work = (resumed, newer.FindLast(frame => frame.Method?.Code == resumed?.Code)?.Slots[0].Code ?? 0),
            Callers = [.. Slots.Where(IsNextContinuation).Select(slot => slot.Node)],
        };

        // The dispatcher notes it just before its task. It may still have the one that it resumed, too.
        bool IsNextContinuation(Root slot) => RuntimeAsync.IsContinuation(heap.TypeOf(slot.Node))
            && tasks.Exists(owner => owner.Place.Address == slot.Place.Address + 8);
    }
}
