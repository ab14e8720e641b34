namespace LeakCheck.Tool.Reporting;

/// <summary>What code scanning shows beside an alert: what its kind means, and how such a leak is ended.</summary>
internal static class SarifRules
{
    private const string Accepting =
        "The alert names the fix for this leak, and its path shows the reference to cut. To tolerate it for now, add "
        + "it to the baseline with `leakcheck accept`; the alert closes with the next report.";

    public static string Description(string kind) => Of(kind).Meaning;

    public static string Help(string kind) => $"{Of(kind).Remedy}\n\n{Accepting}";

    private static (string Meaning, string Remedy) Of(string kind) => Enum.TryParse<LeakKind>(kind, out var leak)
        ? Of(leak)
        : ("An assertion of LeakCheck failed without a leak, as when a callback was never called.",
            "Run the test that the alert names, and read its failure.");

    private static (string Meaning, string Remedy) Of(LeakKind kind) => kind switch
    {
        LeakKind.StaticEvent => (
            "A handler is subscribed to a static event, which keeps its owner alive for as long as the process.",
            "Remove the same handler with `-=` when its owner is closed or disposed."),
        LeakKind.InstanceEvent => (
            "A handler is subscribed to an event of an object that lives longer than the handler's owner.",
            "Remove the same handler with `-=` when its owner is closed or disposed."),
        LeakKind.StoredCallback => (
            "A callback is stored in a field or a collection, and keeps alive what it captures.",
            "Clear the callback once it is no longer needed, or capture less."),
        LeakKind.SharedClosure => (
            "A lambda that never uses the object shares its closure with another lambda that does.",
            "Create the long-lived lambda in a method of its own."),
        LeakKind.Timer => (
            "A running timer holds its callback and its state.",
            "Stop or dispose the timer when its owner is done."),
        LeakKind.CancellationRegistration => (
            "A callback or a linked source is registered with a cancellation token that lives longer.",
            "Dispose the registration or the linked source when the work ends."),
        LeakKind.PendingTask => (
            "An async method or a continuation waits for a task that has not finished, and holds its variables.",
            "Complete or cancel the task when its owner is done."),
        LeakKind.AsyncLocal => (
            "Long-lived work captured an execution context, and with it the value of an AsyncLocal.",
            "Start that work inside `ExecutionContext.SuppressFlow()`."),
        LeakKind.Subscription => (
            "A subscription, such as to an observable or a change token, was not ended.",
            "Keep the subscription, and dispose it with its owner."),
        LeakKind.ContainerOwned => (
            "A dependency-injection container keeps each disposable that it created.",
            "Resolve the object from a scope, and dispose the scope."),
        LeakKind.StaticCollection => (
            "A static collection or cache has the object as an entry.",
            "Remove the entry when the object is done, or let the collection hold it weakly."),
        LeakKind.ThreadStatic => (
            "A thread static or a ThreadLocal holds the object for as long as its thread lives.",
            "Clear the value when the work on that thread ends."),
        LeakKind.GCHandle => (
            "A strong or pinned GC handle was not freed.",
            "Call `Free` on the handle once native code is done with it."),
        LeakKind.WeakTableValue => (
            "The object is the value of a weak table entry whose key is alive.",
            "Remove the entry, or choose a key that lives no longer than the value should."),
        LeakKind.ThreadStack => (
            "A method that is running on another thread refers to the object.",
            "End that work, and wait for it, when the object is done."),
        LeakKind.MockRecording => (
            "A mocking library recorded the object as an argument. The code under test may be innocent.",
            "Clear the mock's recorded calls before the check."),
        LeakKind.LoadContext => (
            "A load context cannot unload, because something outside it holds one of its types or objects.",
            "Drop that reference before unloading."),
        LeakKind.StaticField => (
            "A static field or property refers to the object.",
            "Clear it when the object is done."),
        LeakKind.HeldByTest => (
            "The test holds the object, or another object that refers to it.",
            "Make that other object let go, or drop it before the check."),
        LeakKind.Finalizer => (
            "The object waits for a finalizer that has not run.",
            "Dispose the finalizable object, and make sure that no finalizer blocks."),
        LeakKind.Capture => (
            "A delegate captures an object that it was asserted not to.",
            "Copy the values that the delegate needs into locals, and capture only those."),
        LeakKind.RetainCycle => (
            "The object can reach itself, though it was asserted not to.",
            "Clear one reference of the cycle, or make it weak."),
        _ => (
            "An object is still alive after it should have been released, and no rule names the cause.",
            "Follow the path from its root, and clear the first reference that should not outlive the object."),
    };
}
