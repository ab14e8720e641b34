namespace LeakCheck.Analysis.Graph;

/// <summary>A field or method of a type in the core library.</summary>
/// <param name="Type">The type's full name in the runtime's notation.</param>
/// <param name="Name">The member's name.</param>
internal sealed record RuntimeMember(string Type, string Name)
{
    /// <summary>The major version of the first runtime that has it.</summary>
    public int Since { get; init; }

    /// <summary>The major version of the last runtime that has it.</summary>
    public int Until { get; init; } = int.MaxValue;

    public bool IsOnWindows { get; init; } = true;

    public override string ToString() => $"{Type}.{Name}";
}

/// <summary>
/// The private members that verdicts rest on. A field that has been renamed would read as null, and so a leak through
/// it would pass. The other <see cref="RuntimeNames"/> only word a trace.
/// </summary>
internal static class RequiredNames
{
    private const string Compiler = "System.Runtime.CompilerServices.";
    private const string Tasks = "System.Threading.Tasks.";
    private const string PooledBox = Compiler + "PoolingAsyncValueTaskMethodBuilder`1+" + RuntimeNames.BoxTypeEnding;
    private const string ValueTaskSource = Tasks + "Sources.ManualResetValueTaskSourceCore`1";

    private static readonly RuntimeMember[] All =
    [
        new("System.Delegate", RuntimeNames.DelegateTarget),
        new("System.Delegate", RuntimeNames.DelegateCode),
        new("System.MulticastDelegate", RuntimeNames.DelegateList) { Until = 10 },
        new("System.Delegate", RuntimeNames.DelegateHelper) { Since = 11 },
        new(Tasks + "Task", RuntimeNames.TaskFlags),
        new(Tasks + "Task", RuntimeNames.TaskAction),
        new(Tasks + "Task", RuntimeNames.TaskState),
        new(Tasks + "Task", RuntimeNames.TaskContinuations),
        new(Tasks + "Task", RuntimeNames.TaskRunner),
        new(Tasks + "AwaitTaskContinuation", RuntimeNames.TaskAction),
        new(Tasks + "ContinueWithTaskContinuation", RuntimeNames.ContinuationTask),
        new(ValueTaskSource, RuntimeNames.Continuation),
        new(ValueTaskSource, RuntimeNames.ContinuationState),
        new(Compiler + "AsyncMethodBuilderCore+ContinuationWrapper", RuntimeNames.Continuation),
        new(Compiler + "AsyncTaskMethodBuilder`1+Async" + RuntimeNames.BoxTypeEnding + "`1", RuntimeNames.BoxMachine),
        new(PooledBox + "`1", RuntimeNames.BoxMachine),
        new(PooledBox, RuntimeNames.BoxContext),
        new(PooledBox, RuntimeNames.BoxSource),
        new(RuntimeNames.ContinuationType, RuntimeNames.ContinuationCaller) { Since = 11 },
        new(RuntimeNames.ContinuationType, RuntimeNames.ContinuationResume) { Since = 11 },
        new(RuntimeNames.ContinuationType, RuntimeNames.ContinuationAwait) { Since = 11 },
        new(Compiler + "RuntimeAsyncTaskContinuation", RuntimeNames.ChainTask) { Since = 11 },
        new(Compiler + "AsyncHelpers+" + RuntimeNames.ChainTask + "`1", RuntimeNames.ChainDispatcher) { Since = 11 },
        new("System.Collections.Generic.List`1", RuntimeNames.ListSize),
        new("System.Collections.Generic.Dictionary`2", RuntimeNames.TableCount),
        new("System.Collections.Concurrent.ConcurrentQueueSegment`1", RuntimeNames.RingEnds),
        new("System.IO.MemoryStream", RuntimeNames.StreamLength),
        new("System.Text.StringBuilder", RuntimeNames.ChunkLength),
        new("System.Threading.Thread", RuntimeNames.ThreadId),
        new("System.Threading.Thread", RuntimeNames.ThreadJoinEvent) { Since = 11, IsOnWindows = false },
        new("System.Runtime.Loader.AssemblyLoadContext", RuntimeNames.LoadContextState),
    ];

    public static IEnumerable<RuntimeMember> On(int majorVersion, bool isWindows) => All
        .Where(member => member.Since <= majorVersion && majorVersion <= member.Until)
        .Where(member => member.IsOnWindows || !isWindows);
}
