using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace LeakCheck.Ui;

/// <summary>Avalonia's UI thread, for as long as one dispatcher lasts.</summary>
[StackTraceHidden]
internal sealed class AvaloniaThread(object dispatcher) : UiThread
{
    /// <summary>One frame ends the batch that was under way, and the next renders what changed since.</summary>
    private const int Frames = 2;

    private static readonly LoadedType Dispatcher = new("Avalonia.Base", "Avalonia.Threading.Dispatcher");
    private static readonly ConditionalWeakTable<object, AvaloniaThread> Known = [];

    private readonly WeakReference dispatcher = new(dispatcher);
    private readonly HeadlessSession session = new();

    public override ApplicationEnd ApplicationEnd { get; } = new(dispatcher);

    protected override bool HasShutDown => Running is not { } running || running != dispatcher.Target;

    /// <summary>
    /// <c>Dispatcher.UIThread</c> would make a dispatcher. One that has no loop is a stand-in, for a platform that is
    /// not yet set up or is being torn down, and takes every thread for its own.
    /// </summary>
    private static object? Running =>
        Dispatcher.Find().ReadStatic("s_uiThread") is { } current && current.Read("SupportsRunLoops") is true
            ? current
            : null;

    public static UiThread? Find()
    {
        if (Running is not { } current || current.GetType().Method("CheckAccess").Call(current) is not true)
            return null;

        var thread = Known.GetValue(current, found => new AvaloniaThread(found));
        thread.session.Notice();
        thread.ApplicationEnd.Watch();
        return thread;
    }

    public override void Drain()
    {
        if (dispatcher.Target is not { } target || target.Read("DisabledProcessingCount") is > 0)
            return;

        // Timers that are due join the queue only after some job has run.
        Enqueue(static () => { });
        using var limit = new CancellationTokenSource(LongestDrain);
        RunJobs(target, limit.Token);
        for (var frame = 0; frame < Frames; frame++)
        {
            HeadlessSession.Render();
            RunJobs(target, limit.Token);
        }
    }

    /// <summary>Between tests a headless session runs no loop, and waits for a queue of its own.</summary>
    public override void Post(Action action)
    {
        Enqueue(action);
        session.Dispatch(action);
    }

    private static Type PriorityType(object target) =>
        target.GetType().Assembly.GetType("Avalonia.Threading.DispatcherPriority")!;

    private static void RunJobs(object target, CancellationToken limit)
    {
        var priority = typeof(Nullable<>).MakeGenericType(PriorityType(target));
        if (target.GetType().Method("RunJobs", priority, typeof(CancellationToken)) is { } limited)
            limited.Call(target, null, limit);
        else
            target.GetType().Method("RunJobs", priority).Call(target, [null]);
    }

    private void Enqueue(Action action)
    {
        if (dispatcher.Target is not { } target)
            return;

        var priority = PriorityType(target);
        var post = target.GetType().Method("Post", typeof(Action), priority);
        post.Call(target, action, priority.ReadStatic("SystemIdle"));
    }
}
