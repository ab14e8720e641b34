using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace LeakCheck.Ui;

/// <summary>A thread that has a WPF dispatcher.</summary>
[StackTraceHidden]
internal sealed class WpfThread(object dispatcher) : UiThread
{
    private static readonly LoadedType Dispatcher = new("WindowsBase", "System.Windows.Threading.Dispatcher");
    private static readonly ConditionalWeakTable<object, WpfThread> Known = [];

    private readonly WeakReference dispatcher = new(dispatcher);

    protected override bool HasShutDown => dispatcher.Target.Read("HasShutdownStarted") is not false;

    public static UiThread? Find()
    {
        // Elsewhere WindowsBase is only a facade. Dispatcher.CurrentDispatcher would make a dispatcher.
        var type = OperatingSystem.IsWindows() ? Dispatcher.Find() : null;
        var current = type?.Method("FromThread", typeof(Thread)).Call(null, Thread.CurrentThread);
        return current is null ? null : Known.GetValue(current, found => new WpfThread(found));
    }

    public override void Drain()
    {
        // WPF refuses to run its queue from inside a layout pass or Dispatcher.DisableProcessing.
        if (dispatcher.Target.Read("_disableProcessingCount") is > 0)
            return;

        // On its own thread, waiting for an operation runs the message loop, and with it everything more urgent.
        var marker = WhenIdle(static () => { });
        FormsThread.RunLoop(() => marker?.GetType().Method("Wait", typeof(TimeSpan)).Call(marker, LongestDrain));
        marker?.GetType().Method("Abort").Call(marker);
    }

    public override void Post(Action action) => WhenIdle(action);

    /// <summary>Returns the <c>DispatcherOperation</c>.</summary>
    private object? WhenIdle(Action action)
    {
        if (dispatcher.Target is not { } target)
            return null;

        var priority = target.GetType().Assembly.GetType("System.Windows.Threading.DispatcherPriority")!;
        var beginInvoke = target.GetType().Method("BeginInvoke", priority, typeof(Delegate));
        return beginInvoke.Call(target, Enum.Parse(priority, "SystemIdle"), action);
    }
}
