namespace LeakCheck.Ui;

/// <summary>
/// A thread on which a UI framework is running, and that framework's queue. There is one for each such pair. It holds
/// the framework weakly, so that no trace leads through it.
/// </summary>
internal abstract class UiThread
{
    /// <summary>Work that keeps queueing itself must not hang the test, so one drain ends after this long.</summary>
    protected static readonly TimeSpan LongestDrain = TimeSpan.FromMilliseconds(500);

    private readonly Thread thread = Thread.CurrentThread;

    public bool IsCurrent => thread == Thread.CurrentThread;

    /// <summary>Whether queued work can never run again.</summary>
    public bool IsGone => !thread.IsAlive || HasShutDown;

    /// <summary>Null for a framework whose test harness does not replace the application between tests.</summary>
    public virtual ApplicationEnd? ApplicationEnd => null;

    protected abstract bool HasShutDown { get; }

    /// <summary>Runs the work that is queued or due. Only for the thread itself, and while it is not gone.</summary>
    public abstract void Drain();

    /// <summary>
    /// Asks the thread, from another, to run an action when it is idle. It may run it more than once, or never.
    /// </summary>
    public abstract void Post(Action action);
}
