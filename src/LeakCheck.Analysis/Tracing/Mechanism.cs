using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Tracing;

/// <summary>A part of a library whose internals a trace shows as one step.</summary>
/// <param name="Id">Its name in signatures, which must never change.</param>
/// <param name="Description">The text of its step.</param>
/// <param name="Prefixes">How the full names of its types begin.</param>
internal sealed record Mechanism(string Id, string Description, params string[] Prefixes)
{
    public static readonly Mechanism Collection = new("item", "item", "Microsoft.Extensions.Caching.Memory.", "System.Threading.Channels.", "System.Runtime.Caching.");
    public static readonly Mechanism Timer = new("timer", "timer", "System.Threading.Timer", "System.Threading.PeriodicTimer", "System.Timers.Timer", "System.TimeProvider.");
    public static readonly Mechanism Cancellation = new("cancellation", "cancellation registration", "System.Threading.CancellationToken");
    public static readonly Mechanism Task = new("task", "continuation", "System.Threading.Tasks.", "System.Runtime.CompilerServices.Async", "System.Runtime.CompilerServices.PoolingAsync");
    public static readonly Mechanism ThreadPool = new("pool", "queued work", "System.Threading.ThreadPool", "System.Threading.QueueUserWorkItem");
    public static readonly Mechanism AsyncLocal = new("asynclocal", "AsyncLocal value", "System.Threading.ExecutionContext", "System.Threading.AsyncLocalValueMap");
    public static readonly Mechanism ThreadLocal = new("threadlocal", "ThreadLocal value", "System.Threading.ThreadLocal");
    public static readonly Mechanism Rx = new("rx", "Rx subscription", "System.Reactive.");
    public static readonly Mechanism ChangeToken = new(
        "changetoken", "change subscription", "Microsoft.Extensions.Primitives.", "Microsoft.Extensions.Configuration.", "Microsoft.Extensions.Options.", "Microsoft.Extensions.FileProviders.");

    public static readonly Mechanism Messenger = new("messenger", "registered recipient", "CommunityToolkit.Mvvm.Messaging.");
    public static readonly Mechanism Wait = new("wait", "registered wait", "System.Threading.PortableThreadPool", "System.Threading.RegisteredWaitHandle");
    public static readonly Mechanism Container = new("container", "service kept by the container", "Microsoft.Extensions.DependencyInjection.");
    public static readonly Mechanism Mock = new("mock", "recorded call", "Moq.", "NSubstitute.", "FakeItEasy.");
    public static readonly Mechanism Spy = new("spy", "spy", "LeakCheck.Spies.");

    /// <summary>A generated proxy, which belongs to whichever library made it.</summary>
    public static readonly Mechanism Proxy = new("proxy", "the object that it forwards to", "Castle.");
    public static readonly Mechanism LoadContext = new("loadcontext", "its load context", "System.Reflection.", "System.RuntimeType");

    /// <summary>Any other library code.</summary>
    public static readonly Mechanism Other = new("library", "internals");

    private static readonly Mechanism[] All = [Collection, Timer, Cancellation, Task, ThreadPool, AsyncLocal, ThreadLocal, Rx, ChangeToken, Messenger, Wait, Container, Mock, Spy, Proxy, LoadContext];

    /// <summary>Whether it says no more than that one object contains another.</summary>
    public bool IsNeutral => this == Collection || this == Other;

    public static Mechanism Of(HeapType type) => type.Shape is Shape.Array or Shape.Collection
        ? Collection
        : Array.Find(All, mechanism => type.Origin != Origin.User && Array.Exists(mechanism.Prefixes, prefix => type.Name.Definition.StartsWith(prefix, StringComparison.Ordinal)))
            ?? (type.Shape == Shape.Task ? Task : Other);

    /// <summary>The mechanism of a step that has got this far and goes on through <paramref name="next"/>, or null if a new step begins.</summary>
    public Mechanism? Then(Mechanism next)
    {
        if (next == this || (next.IsNeutral && this != Collection) || (next == Proxy && (this == Mock || this == Spy)))
            return this;

        // NSubstitute keeps the latest call in a ThreadLocal.
        if (this == Mock && next == ThreadLocal)
            return this;

        // Change tokens are built on cancellation.
        if ((this == ChangeToken && next == Cancellation) || (this == Cancellation && next == ChangeToken))
            return ChangeToken;
        return this == Proxy ? next : null;
    }
}
