using System.Diagnostics.Tracing;

namespace LeakCheck.Recording;

/// <summary>
/// Hears from VSTest's host that it has run its last test. The host says so before it reports to the runner, which may
/// then kill it, and whichever test framework is in use.
/// </summary>
internal sealed class VsTestListener(Action ended) : EventListener
{
    private const string Source = "TestPlatform";
    private const string Host = "testhost";
    private const string LastEvent = "ExecutionStop";

    /// <summary>Returns null in any other process, and where event sources are turned off.</summary>
    public static VsTestListener? TryStart(Action ended)
    {
        // Some adapters bring VSTest's libraries to other platforms, where they never send the event.
        if (!Array.Exists(AppDomain.CurrentDomain.GetAssemblies(), assembly => assembly.GetName().Name == Host))
            return null;

        var source = EventSource.GetSources()
            .FirstOrDefault(each => each.Name == Source && each.GetType().GetMethod(LastEvent) is not null);
        if (source is null)
            return null;

        var listener = new VsTestListener(ended);
        listener.EnableEvents(source, EventLevel.Informational);
        if (source.IsEnabled())
            return listener;

        listener.Dispose();
        return null;
    }

    protected override void OnEventWritten(EventWrittenEventArgs eventData)
    {
        if (eventData.EventName == LastEvent)
            ended();
    }
}
