namespace LeakCheck.Spies;

/// <summary>A <c>-=</c> that found no equal handler.</summary>
internal sealed record MissedRemoval(HandlerName Handler, Caller Caller);

/// <summary>One handler added by one <c>+=</c>. It does not keep the handler alive.</summary>
internal sealed class Subscription(WeakHandler handler, SubscriptionSite site, Caller caller)
{
    public WeakHandler Handler => handler;

    public SubscriptionSite Site => site;

    public Caller Caller => caller;

    /// <summary>The latest <c>-=</c> that removed nothing while this subscription stood.</summary>
    public MissedRemoval? Missed { get; set; }

    /// <summary>The <c>-=</c> that removed an equal handler and left this one.</summary>
    public Caller? TwinRemovedBy { get; set; }
}

/// <summary>
/// The standing subscriptions to one event, kept by the rules of <see cref="Delegate.Remove"/>. Not thread-safe.
/// </summary>
internal sealed class SubscriptionLog
{
    private readonly List<Subscription> subscriptions = [];

    public IReadOnlyList<Subscription> Subscriptions => subscriptions;

    public void Add(string eventName, Delegate handler, Caller caller)
    {
        foreach (var single in handler.GetInvocationList())
        {
            var site = SubscriptionSite.Attach(single, eventName, caller);
            subscriptions.Add(new Subscription(new WeakHandler(single), site, caller));
        }
    }

    public void Remove(Delegate handler, Caller caller)
    {
        var run = handler.GetInvocationList();
        var start = LastIndexOf(run);
        if (start < 0)
        {
            var missed = new MissedRemoval(HandlerName.Of(handler.Method), caller);
            subscriptions.ForEach(subscription => subscription.Missed = missed);
            return;
        }

        foreach (var removed in subscriptions.GetRange(start, run.Length))
            removed.Site.Detach(removed.Handler.Original);
        subscriptions.RemoveRange(start, run.Length);
        foreach (var twin in subscriptions.Where(subscription => run.Contains(subscription.Handler.Get())))
            twin.TwinRemovedBy = caller;
    }

    /// <summary>A combined delegate is removed only where all of its handlers stand together and in order.</summary>
    private int LastIndexOf(Delegate[] run)
    {
        var start = subscriptions.Count - run.Length;
        while (start >= 0 && !run.SequenceEqual(HandlersAt(start, run.Length)))
            start--;
        return start;
    }

    private IEnumerable<Delegate?> HandlersAt(int start, int count) =>
        subscriptions.GetRange(start, count).Select(subscription => subscription.Handler.Get());
}
