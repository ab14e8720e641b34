namespace LeakCheck.Analysis.Graph;

/// <summary>
/// The runtime's private types, fields and methods that LeakCheck reads. Any release may rename them, so each that a
/// verdict rests on is also listed in <see cref="RequiredNames"/>, which is checked against the target.
/// </summary>
internal static class RuntimeNames
{
    public const string DelegateTarget = "_target";
    public const string DelegateCode = "_methodPtr";

    /// <summary>The handlers of a combined delegate, up to .NET 10. Read it through <see cref="Delegates"/>.</summary>
    public const string DelegateList = "_invocationList";

    /// <summary>The same from .NET 11 on, where it also caches the delegate's <c>MethodInfo</c>.</summary>
    public const string DelegateHelper = "_helperObject";

    public const string TaskFlags = "m_stateFlags";
    public const string TaskAction = "m_action";
    public const string TaskState = "m_stateObject";
    public const string TaskResult = "m_result";
    public const string TaskExtras = "m_contingentProperties";
    public const string TaskContinuations = "m_continuationObject";

    /// <summary>The method whose frame shows that a thread is running a task's delegate.</summary>
    public const string TaskRunner = "ExecuteWithThreadLocal";

    /// <summary>The task that <c>ContinueWith</c> will start.</summary>
    public const string ContinuationTask = "m_task";
    public const string Continuation = "_continuation";
    public const string ContinuationState = "_continuationState";

    /// <summary>How the name of every kind of box ends.</summary>
    public const string BoxTypeEnding = "StateMachineBox";
    public const string BoxMachine = "StateMachine";
    public const string BoxContext = "Context";
    public const string BoxSource = "_valueTaskSource";

    public const string ContinuationType = "System.Runtime.CompilerServices.Continuation";
    public const string ContinuationCaller = "Next";
    public const string ContinuationResume = "ResumeInfo";
    public const string ContinuationAwait = "State";

    /// <summary>The task of a chain of continuations, and the first one's field that leads to it.</summary>
    public const string ChainTask = "RuntimeAsyncTask";
    public const string ChainTaskType = "System.Runtime.CompilerServices.AsyncHelpers." + ChainTask;
    public const string ChainDispatcher = "DispatchContinuations";

    public const string ListSize = "_size";
    public const string TableCount = "_count";
    public const string StreamLength = "_length";
    public const string WriterIndex = "_index";
    public const string ChunkLength = "m_ChunkLength";

    /// <summary>The element type of a <c>ConcurrentDictionary</c>'s buckets.</summary>
    public const string Bucket = "VolatileNode";

    /// <summary>The ends of a segment of a <c>ConcurrentQueue</c>.</summary>
    public const string RingEnds = "_headAndTail";
    public const string RingHead = "Head";
    public const string RingTail = "Tail";

    /// <summary>The same in the queue of a channel with a single reader.</summary>
    public const string SingleRingEnds = "_state";
    public const string SingleRingHead = "_first";
    public const string SingleRingTail = "_last";

    public const string ContextType = "System.Threading.ExecutionContext";
    public const string SourceDisposed = "_disposed";

    /// <summary>Leads from a <c>Timer</c> to its holder, and from there to its entry in the queue.</summary>
    public const string InnerTimer = "_timer";

    public const string ThreadId = "_managedThreadId";

    /// <summary>What <c>Join</c> waits on from .NET 11 on, other than on Windows.</summary>
    public const string ThreadJoinEvent = "_joinEvent";

    public const string TimerType = "System.Threading.TimerQueueTimer";
    public const string TimerQueueType = "System.Threading.TimerQueue";
    public const string TimerCanceled = "_canceled";

    /// <summary>It is 0 until the source is canceled.</summary>
    public const string SourceState = "_state";

    public const string RegistrationType = "System.Threading.CancellationTokenSource.CallbackNode";
    public const string RegistrationListType = "System.Threading.CancellationTokenSource.Registrations";

    public const string LoaderType = "System.Reflection.LoaderAllocator";
    public const string LoadContextState = "_state";

    /// <summary>The method table that a <c>Type</c> stands for.</summary>
    public const string TypeHandle = "m_handle";
    public const string DeclaringType = "m_declaringType";

    public const string WeakTableContainer = "_container";
    public const string WeakTableEntries = "_entries";
    public const string WeakTableHandle = "depHnd";

    public const string ThreadLocalSlot = "LinkedSlotVolatile";

    /// <summary>How the fields of a small map of <c>AsyncLocal</c> values begin. Each ends in a number.</summary>
    public const string AsyncLocalKey = "_key";
    public const string AsyncLocalValue = "_value";

    public const string HandlerEntryType = "System.ComponentModel.EventHandlerList.ListEntry";
    public const string HandlerEntryKey = "_key";

    /// <summary>A part of the name of each task that the runtime makes, and the method that makes it.</summary>
    public static readonly (string Part, string Label)[] Promises =
    [
        ("DelayPromise", "Task.Delay"),
        ("WhenAny", "Task.WhenAny"),
        ("CompleteOnInvokePromise", "Task.WhenAny"),
        ("WhenAllPromise", "Task.WhenAll"),
    ];
}
