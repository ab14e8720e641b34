using System.Collections;
using System.Diagnostics;
using System.Reflection;

namespace LeakCheck.Ui;

/// <summary>The session of Avalonia.Headless that owns a UI thread, if one does.</summary>
[StackTraceHidden]
internal sealed class HeadlessSession
{
    private const string Assembly = "Avalonia.Headless";
    private const BindingFlags AnyInstance = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance;

    private static readonly LoadedType Platform = new(Assembly, "Avalonia.Headless.AvaloniaHeadlessPlatform");
    private static readonly LoadedType Session = new(Assembly, "Avalonia.Headless.HeadlessUnitTestSession");

    private readonly WeakReference owner = new(null);

    /// <summary>Renders a frame now. A platform that has a render thread does that in its own time.</summary>
    public static void Render()
    {
        if (Platform.Find() is not { } platform)
            return;

        // Where there is a choice of timers, the call waits for any other kind, perhaps for good.
        var isForcible = platform.Field("s_renderTimer") is not { } timer
            || timer.GetValue(null)?.GetType().Method("ForceTick") is not null;
        if (isForcible)
            platform.Method("ForceRenderTimerTick", typeof(int)).Call(null, 1);
    }

    /// <summary>Call it on the UI thread.</summary>
    public void Notice()
    {
        if (!owner.IsAlive && Session.Find() is { } type)
            owner.Target = RunningThisThread(type) ?? OfTestAttributes(type);
    }

    /// <summary>A session that isolates its tests would start a new application, so only another is asked.</summary>
    public void Dispatch(Action action)
    {
        if (owner.Target is not { } session || session.Read("_isolated") is not false)
            return;

        try
        {
            var dispatch = session.GetType().GetMethods()
                .FirstOrDefault(method => method is { Name: "Dispatch", IsGenericMethod: false });
            dispatch.Call(session, action, CancellationToken.None);
        }
        catch (InvalidOperationException)
        {
            // The session has been disposed, and its thread is about to go.
        }
    }

    /// <summary>
    /// Nothing lists the sessions that a suite starts itself. Each is one long task, whose closure has the completion
    /// source through which it announced itself.
    /// </summary>
    private static object? RunningThisThread(Type type)
    {
        var loop = typeof(Task).ReadStatic("t_currentTask");
        var action = loop is null ? null : typeof(Task).Field("m_action")?.GetValue(loop) as Delegate;
        if (action?.Target is not { } closure)
            return null;

        var source = typeof(TaskCompletionSource<>).MakeGenericType(type);
        var field = Array.Find(closure.GetType().GetFields(AnyInstance), field => field.FieldType == source);
        var announced = field?.GetValue(closure).Read(nameof(TaskCompletionSource.Task));
        return announced is Task { IsCompletedSuccessfully: true } ? announced.Read("Result") : null;
    }

    /// <summary>A continuation that runs inline has no current task.</summary>
    private static object? OfTestAttributes(Type type)
    {
        if (type.ReadStatic("s_session") is not IDictionary sessions)
            return null;

        lock (sessions)
            return sessions.Count == 1 ? sessions.Values.Cast<object>().Single() : null;
    }
}
