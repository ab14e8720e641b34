using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Tracing;

/// <summary>Reads where a spy saw a handler being subscribed, which it notes in a weak table under the handler.</summary>
internal static class SpySites
{
    private const string SiteType = "LeakCheck.Spies.SubscriptionSite";

    /// <summary>Turns the inside of a spy into the event that it stands in for.</summary>
    public static Step Describe(Snapshot heap, Step inside)
    {
        if (Site(heap, inside.Node) is not (var site and not 0) || heap.StringField(site, "Event") is not { } name)
            return inside;

        return inside with { Role = Role.Event, Description = $"event {name[(name.LastIndexOf('.') + 1)..]}", Identity = name, Reference = name, Mechanism = null, HidesType = true };
    }

    public static SourceLine? SubscribedAt(Snapshot heap, int handler) =>
        Site(heap, handler) is var site and not 0 && heap.StringField(site, "File") is { } file ? new SourceLine(file, heap.Int32Field(site, "Line") ?? 0) : null;

    private static int Site(Snapshot heap, int handler) => heap.Graph.AttachedTo(handler).FirstOrDefault(edge => heap.TypeOf(edge.To).Name.Definition == SiteType).To;
}
