using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Components and Windows Forms controls keep all their events in one list, each under a static key object.</summary>
internal static class HandlerLists
{
    private const string EntryType = "System.ComponentModel.EventHandlerList.ListEntry";

    /// <summary>Returns null unless the step ends at a handler in such a list.</summary>
    public static Step? AsEvent(Snapshot heap, Step inside)
    {
        var entry = inside.Edges.Select(edge => edge.From).LastOrDefault(node => heap.TypeOf(node).Name.Definition == EntryType);
        if (entry == 0 || heap.TypeOf(inside.Node).Shape != Shape.Delegate)
            return null;

        // A key is called s_clickEvent, s_eventClick or EventClick.
        var key = heap.ObjectField(entry, "_key") is var node and not 0 ? StaticRoots.Holding(heap, node) : null;
        var name = key?.Owner.Code?.EventStoredIn(MemberPattern.SourceName(key.Name).Replace("event", "", StringComparison.OrdinalIgnoreCase));
        var first = heap.TypeOf(inside.Edges[0].From);
        var owner = (key is null || first.IsA(key.Owner.Name.Definition) ? first : key.Owner).Name;
        return inside with
        {
            Role = Role.Event,
            Description = name is null ? "an event" : $"event {name}",
            Identity = $"{owner.Definition}.{name}",
            Reference = name is null ? $"an event of {owner.Display}" : $"{owner.Display}.{name}",
            Mechanism = null,
            HidesType = true,
        };
    }
}
