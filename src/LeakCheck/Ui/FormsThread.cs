using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace LeakCheck.Ui;

/// <summary>A thread on which Windows Forms has been used.</summary>
[StackTraceHidden]
internal sealed class FormsThread(object context) : UiThread
{
    private const string Assembly = "System.Windows.Forms";

    private static readonly LoadedType Application = new(Assembly, "System.Windows.Forms.Application");
    private static readonly LoadedType ThreadContext = new(Assembly, "System.Windows.Forms.Application+ThreadContext");
    private static readonly ConditionalWeakTable<object, FormsThread> Known = [];

    /// <summary>The names that releases have given to the hidden control that takes calls from other threads.</summary>
    private static readonly string[] MarshallerFields =
        ["_marshallingControl", "_marshalingControl", "marshalingControl"];

    private readonly WeakReference context = new(context);

    protected override bool HasShutDown => !context.IsAlive;

    private static object? CurrentContext => ThreadContext.Find().ReadStatic("t_currentThreadContext");

    /// <summary>
    /// The synchronization context does not tell: a test framework has its own, and <c>DoEvents</c> removes that of
    /// Windows Forms. Every public member that could tell would start the framework on this thread.
    /// </summary>
    public static UiThread? Find() =>
        CurrentContext is { } current ? Known.GetValue(current, found => new FormsThread(found)) : null;

    /// <summary>
    /// Runs a message loop. Whoever's it is, it also runs the work of Windows Forms on this thread, and what that
    /// throws is thrown from here.
    /// </summary>
    public static void RunLoop(Action loop)
    {
        Exception? failure = null;
        ThreadExceptionEventHandler handler = (_, thrown) => failure ??= thrown.Exception;

        // With no handler, an exception from queued work opens a dialog, which nobody would close.
        var isUnhandled = CurrentContext.Read("CustomThreadExceptionHandlerAttached") is false;
        var exceptions = isUnhandled ? Application.Find()?.GetEvent("ThreadException") : null;
        exceptions?.AddEventHandler(null, handler);
        try
        {
            loop();
        }
        finally
        {
            exceptions?.RemoveEventHandler(null, handler);
        }

        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);
    }

    public override void Drain() => RunLoop(() => MessageQueue.Run(LongestDrain));

    public override void Post(Action action)
    {
        var fields = MarshallerFields.Select(name => ThreadContext.Find()?.Field(name)).OfType<FieldInfo>();
        var marshaller = context.Target is { } target ? fields.FirstOrDefault()?.GetValue(target) : null;
        if (marshaller.Read("IsHandleCreated") is true)
            (marshaller as ISynchronizeInvoke)?.BeginInvoke(action, null);
    }
}
