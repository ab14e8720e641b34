namespace LeakCheck.Hooks;

/// <summary>
/// Schedules work as the context that it replaces does. A framework that awaited the test under that one cannot resume
/// inline under this one, on top of finished methods whose frames still hold the test's objects.
/// </summary>
internal sealed class UnwindingContext(SynchronizationContext inner) : SynchronizationContext
{
    /// <summary>Lasts until the calling <c>async</c> method ends.</summary>
    public static void Enter() => SetSynchronizationContext(new UnwindingContext(Current ?? new()));

    public override void Post(SendOrPostCallback d, object? state) => inner.Post(d, state);

    public override void Send(SendOrPostCallback d, object? state) => inner.Send(d, state);

    public override void OperationStarted() => inner.OperationStarted();

    public override void OperationCompleted() => inner.OperationCompleted();

    public override SynchronizationContext CreateCopy() => this;
}
