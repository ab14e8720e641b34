using System.Diagnostics;
using System.Reflection;
using Castle.DynamicProxy;

namespace LeakCheck.Spies;

/// <summary>One event of one spy: who keeps its handlers, and the record of its subscriptions. Thread-safe.</summary>
/// <param name="info">The event.</param>
/// <param name="field">Its backing field in the target or in a fake's class, if it has one.</param>
/// <param name="target">The real publisher, or null for a fake.</param>
[StackTraceHidden]
internal sealed class SpiedEvent(EventInfo info, FieldInfo? field, object? target)
{
    private readonly SubscriptionLog log = new();

    /// <summary>The inspector reads this field, to name the event that a path runs through.</summary>
    private readonly string name = NameOf(info);

    /// <summary>The object that has the backing field: the target, or the fake itself.</summary>
    private object? owner = target;

    /// <summary>The handlers of a fake without a backing field. No other field of a spy holds a handler.</summary>
    private Delegate? handlers;

    public EventInfo Info => info;

    /// <summary>The event as <c>Type.Event</c>.</summary>
    public string Name => name;

    private bool KeepsHandlers { get; } = target is null && field is null;

    /// <summary>An explicit implementation is named after its interface, namespace included.</summary>
    public static string NameOf(EventInfo info) =>
        $"{Model.TypeName.Parse(info.DeclaringType!.ToString()).Owner}.{info.Name[(info.Name.LastIndexOf('.') + 1)..]}";

    public bool HasAccessor(MethodInfo method) => Same(method, info.AddMethod!) || Same(method, info.RemoveMethod!);

    /// <summary>
    /// Carries out a <c>+=</c> or <c>-=</c>. One that the real accessor rejects by throwing is not recorded.
    /// </summary>
    public void Access(IInvocation invocation)
    {
        var handler = (Delegate?)invocation.Arguments[0];
        var adds = Same(invocation.Method, info.AddMethod!);
        var caller = Caller.Find();
        if (!KeepsHandlers)
            invocation.Proceed();

        lock (log)
        {
            owner ??= invocation.Proxy;
            if (KeepsHandlers)
                handlers = adds ? Delegate.Combine(handlers, handler) : Delegate.Remove(handlers, handler);

            if (handler is not null && adds)
                log.Add(name, handler, caller);
            else if (handler is not null)
                log.Remove(handler, caller);
        }
    }

    /// <summary>The handlers that raising the event would call now, in order.</summary>
    public IReadOnlyList<Delegate> Handlers()
    {
        lock (log)
        {
            if (KeepsHandlers || field is not null)
                return Stored();
            return [.. log.Subscriptions.Select(subscription => subscription.Handler.Get()).OfType<Delegate>()];
        }
    }

    /// <summary>
    /// The subscriptions that no <c>-=</c> has ended, less those that the publisher is seen to have dropped itself.
    /// </summary>
    public List<Subscription> Remaining()
    {
        lock (log)
        {
            if (field is null)
                return [.. log.Subscriptions];

            var stored = Stored().ToList();
            var remaining = new Stack<Subscription>();
            foreach (var subscription in log.Subscriptions.Reverse())
            {
                var isStored = subscription.Handler.Get() is { } handler && stored.Remove(handler);
                if (isStored)
                    remaining.Push(subscription);
            }

            return [.. remaining];
        }
    }

    private Delegate[] Stored()
    {
        var combined = field is null || owner is null ? handlers : (Delegate?)field.GetValue(owner);
        return combined?.GetInvocationList() ?? [];
    }

    private static bool Same(MethodInfo left, MethodInfo right)
    {
        var (first, second) = (left.GetBaseDefinition(), right.GetBaseDefinition());
        return first.DeclaringType == second.DeclaringType && first.HasSameMetadataDefinitionAs(second);
    }
}
