using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Reads where a spy saw a handler being subscribed, which it notes in a weak table under the handler.</summary>
internal static class SpySites
{
    private const string SiteType = "LeakCheck.Spies.SubscriptionSite";
    private const string EventType = "LeakCheck.Spies.SpiedEvent";

    /// <summary>Turns the inside of a spy into the event that it stands in for.</summary>
    public static Step Describe(Snapshot heap, Step inside)
    {
        var spied = inside.Edges.Select(edge => edge.From).LastOrDefault(node => heap.TypeOf(node).Name.Definition == EventType);
        if (heap.TypeOf(inside.Node).Shape != Shape.Delegate || spied == 0 || heap.StringField(spied, "name") is not { } name)
            return inside;

        return inside with { Role = Role.Event, Description = $"event {Member(name)}", Identity = name, Reference = name, Mechanism = null, HidesType = true };
    }

    /// <summary>Gives an event's step the line of its <c>+=</c>. One delegate may be subscribed to several events.</summary>
    public static Step Locate(Snapshot heap, Step step)
    {
        var site = heap.Graph.AttachedTo(step.Node).FirstOrDefault(edge => heap.TypeOf(edge.To).Name.Definition == SiteType).To;
        while (site != 0 && Member(heap.StringField(site, "Event")) != Member(step.Reference))
            site = heap.ObjectField(site, "earlier");
        return site != 0 && heap.StringField(site, "File") is { } file ? step with { Location = new SourceLine(file, heap.Int32Field(site, "Line") ?? 0) } : step;
    }

    private static string? Member(string? reference) => reference?[(reference.LastIndexOf('.') + 1)..];
}
