using System.Diagnostics;
using System.Runtime.InteropServices;

namespace LeakCheck.Ui;

/// <summary>
/// Tells when Avalonia's test harness is about to tear an application down. That would free whatever had leaked into
/// the application, and strand the work in its queue.
/// </summary>
[StackTraceHidden]
internal sealed class ApplicationEnd
{
    private static readonly LoadedType Application = new("Avalonia.Controls", "Avalonia.Application");
    private static readonly LoadedType ToolTips = new("Avalonia.Controls", "Avalonia.Controls.IToolTipService");
    private static readonly LoadedType Locator = new("Avalonia.Base", "Avalonia.AvaloniaLocator");

    private readonly WeakReference dispatcher;
    private readonly WeakReference application = new(null);
    private readonly WeakReference services = new(null);
    private bool hasCome;

    /// <summary>The dispatcher's own event comes too late to run its queue, but every release has it.</summary>
    public ApplicationEnd(object dispatcher)
    {
        this.dispatcher = new WeakReference(dispatcher);
        EventHandler announce = (_, _) => Announce();
        dispatcher.GetType().GetEvent("ShutdownFinished")?.AddEventHandler(dispatcher, announce);
    }

    /// <summary>Raised once, on the UI thread.</summary>
    public event Action<ApplicationEnd>? Coming;

    /// <summary>Call it on the UI thread. It has no effect until there is an application.</summary>
    public void Watch()
    {
        if (application.IsAlive || Application.Find().ReadStatic("Current") is not { } current)
            return;

        var locator = Locator.Find().ReadStatic("Current");
        (application.Target, services.Target) = (current, locator);

        // The harness has no event for this, but the first thing that it disposes is the tooltip service.
        var getService = locator?.GetType().Method("GetService", typeof(Type));
        var toolTips = ToolTips.Find() is { } type ? getService.Call(locator, type) : null;
        var field = toolTips?.GetType().Field("_subscriptions");
        if (field?.FieldType == typeof(IDisposable))
            field.SetValue(toolTips, new Herald(this, (IDisposable?)field.GetValue(toolTips)));
    }

    /// <summary>Keeps all that the application holds, as if it still ran, until the result is freed.</summary>
    public GCHandle Keep() =>
        GCHandle.Alloc(new KeptApplication(application.Target, dispatcher.Target, services.Target));

    private void Announce()
    {
        if (hasCome)
            return;

        hasCome = true;
        Coming?.Invoke(this);
    }

    [StackTraceHidden]
    private sealed class Herald(ApplicationEnd end, IDisposable? inner) : IDisposable
    {
        public void Dispose()
        {
            end.Announce();
            inner?.Dispose();
        }
    }
}
