using System.Runtime.CompilerServices;

namespace LeakCheck.Spies;

/// <summary>
/// Where a handler was subscribed. The inspector finds it as the value of a weak table entry whose key is the handler,
/// and knows this type and its fields by name.
/// </summary>
internal sealed class SubscriptionSite
{
    public readonly string Event;
    public readonly string? File;
    public readonly int Line;

    /// <summary>Static, because a target goes on holding its handlers after the test has dropped the spy.</summary>
    private static readonly ConditionalWeakTable<Delegate, SubscriptionSite> Latest = [];

    /// <summary>The same delegate's previous subscription that still stands, to this event or another.</summary>
    private SubscriptionSite? earlier;

    private SubscriptionSite(string eventName, Caller caller) =>
        (Event, File, Line) = (eventName, caller.File, caller.Line);

    public static SubscriptionSite Attach(Delegate handler, string eventName, Caller caller)
    {
        var site = new SubscriptionSite(eventName, caller);
        lock (Latest)
        {
            Latest.TryGetValue(handler, out site.earlier);
            Latest.AddOrUpdate(handler, site);
        }

        return site;
    }

    /// <summary>Forgets the subscription, so that a later leak of the same delegate is not blamed on it.</summary>
    public void Detach(Delegate? handler)
    {
        lock (Latest)
        {
            if (handler is null || !Latest.TryGetValue(handler, out var later))
                return;

            if (later == this && earlier is null)
                Latest.Remove(handler);
            else if (later == this)
                Latest.AddOrUpdate(handler, earlier!);

            for (; later is not null; later = later.earlier)
            {
                if (later.earlier == this)
                    later.earlier = earlier;
            }
        }
    }
}
