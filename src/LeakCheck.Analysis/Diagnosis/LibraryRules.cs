using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Diagnosis;

/// <summary>Rules for libraries that keep what they are given.</summary>
internal static class LibraryRules
{
    public static Finding? Rx(Trail trail, int at) => trail.Is(at, Mechanism.Rx) && trail.Steps[at].Identity != PlumbingSteps.RxValue
        ? new Finding(
            LeakKind.Subscription,
            trail.Cause(at, $"is subscribed to {(trail.Of(at, "in") is { Length: > 0 } member ? $"the observable{member}" : "an observable")}"),
            $"keep the IDisposable that Subscribe returns and dispose it when the {trail.Kept(at)} is done.",
            at)
        : null;

    public static Finding? ChangeToken(Trail trail, int at) => trail.Is(at, Mechanism.ChangeToken) && (trail.Passes(at, "CallbackNode") || trail.Passes(at, "ChangeTracker"))
        ? new Finding(
            LeakKind.Subscription,
            trail.Cause(at, $"is subscribed to changes{trail.Of(at)}"),
            $"keep the IDisposable that OnChange or RegisterChangeCallback returns and dispose it when the {trail.Kept(at)} is done.",
            at)
        : null;

    public static Finding? Messenger(Trail trail, int at) => !trail.Is(at, Mechanism.Messenger) ? null : new Finding(
        LeakKind.Subscription,
        trail.Cause(at, $"is registered with {(trail.Of(at, "in") is { Length: > 0 } member ? $"the messenger{member}" : "a messenger")}"),
        $"call UnregisterAll when the {trail.Kept(at)} is done, or use WeakReferenceMessenger.",
        at);

    public static Finding? Container(Trail trail, int at)
    {
        if (!trail.Is(at, Mechanism.Container))
            return null;

        // A singleton is meant to live on, like a static, so what it keeps in turn is not the container's doing.
        var isTracked = trail.Steps[at].Edges.Any(edge => trail.Heap.FieldsOf(edge) is [{ Name: "_disposables" }]);
        if (at < trail.Last && (!isTracked || trail.Is(trail.Last, Mechanism.Collection)))
            return null;

        var service = trail.Kept(at);
        if (trail.Steps[at].Edges.Any(edge => trail.Heap.TypeOf(edge.From).Name.Simple == "ServiceProviderEngineScope" && trail.Heap.IsSet(edge.From, "_disposed")))
        {
            return new Finding(
                LeakKind.ContainerOwned,
                trail.Cause(at, $"is a service of a disposed scope{trail.Of(at, "in")}"),
                "let go of the scope too. It keeps its services even after it is disposed.",
                at);
        }

        return isTracked
            ? new Finding(
                LeakKind.ContainerOwned,
                trail.Cause(at, $"is a disposable service, which the container{trail.Of(at, "in")} keeps until its scope is disposed"),
                $"resolve the {service}, as a transient or scoped service, from a scope (CreateScope) and dispose that scope. Disposing the {service} itself does not release it.",
                at)
            : new Finding(
                LeakKind.ContainerOwned,
                trail.Cause(at, $"is a singleton or scoped service of the container{trail.Of(at, "in")}"),
                $"give the {service} a shorter lifetime, or dispose the scope that it was resolved from.",
                at);
    }

    public static Finding? Mock(Trail trail, int at)
    {
        var isSetUp = trail.Steps[at].Identity == PlumbingSteps.MockSetUp;
        if (trail.Steps[at].Identity != Mechanism.Mock.Id && !isSetUp)
            return null;

        var library = trail.Steps[at].Edges.SelectMany(edge => new[] { edge.From, edge.To }).Select(trail.Heap.TypeOf).Last(type => Mechanism.Of(type) == Mechanism.Mock).Name.Namespace.Split('.')[0];
        var clear = library switch
        {
            "Moq" => isSetUp ? "mock.Reset()" : "mock.Invocations.Clear()",
            "NSubstitute" => isSetUp ? "ClearSubstitute()" : "ClearReceivedCalls() and then any member of a substitute, since each thread remembers its last call",
            _ => isSetUp ? "Fake.Reset(fake)" : "Fake.ClearRecordedCalls(fake)",
        };
        return new Finding(
            LeakKind.MockRecording,
            trail.Cause(at, $"is kept by {library}, which remembers {(isSetUp ? "what a mock was set up with" : "a mock's calls with their arguments")}"),
            $"the code under test may be innocent. Before the check, call {clear}.{(isSetUp ? "" : " Or use a spy from LeakCheck.Spies, which keeps no arguments.")}",
            at)
        {
            Blamed = isSetUp ? $"set-ups kept by {library}" : $"calls recorded by {library}",
        };
    }

    public static Finding? ThreadLocal(Trail trail, int at) => !trail.Is(at, Mechanism.ThreadLocal) ? null : new Finding(
        LeakKind.ThreadStatic,
        trail.Cause(at, $"is a thread's value of {(trail.Of(at, "in") is { Length: > 0 } member ? $"the ThreadLocal{member}" : "a ThreadLocal")}"),
        "set Value to null on the thread that set it, or dispose the ThreadLocal.",
        at);

    public static Finding? WeakTable(Trail trail, int at) => trail.Steps[at].Role != Role.WeakValue ? null : new Finding(
        LeakKind.WeakTableValue,
        trail.Cause(at, $"is a value in {(trail.Steps[at].Reference is { } table ? $"the weak table {table}" : "a weak table")} whose key, {trail.TypeAt(at - 1)}, is alive"),
        $"remove the entry when the {trail.Kept(at)} is done. A ConditionalWeakTable holds each value for as long as its key lives.",
        at)
    {
        Blamed = trail.Steps[at].Reference ?? "weak table entry",
    };
}
