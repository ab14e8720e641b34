using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Libraries;

/// <summary>
/// LeakCheck's spies. A spy holds handlers as a publisher does, so unlike the rest of LeakCheck it counts as a holder.
/// It notes where it saw each handler being subscribed, in a weak table under the handler.
/// </summary>
internal sealed class Spies() : Library("spy", "spy"), IRefinesSteps
{
    private const string SiteType = "LeakCheck.Spies.SubscriptionSite";
    private const string EventType = "LeakCheck.Spies.SpiedEvent";

    public override IReadOnlyList<string> Assemblies => ["LeakCheck.Spies"];

    protected override IReadOnlyList<string> TypePrefixes { get; } = ["LeakCheck.Spies."];

    public override bool Absorbs(Library inner) => inner is CastleProxies || base.Absorbs(inner);

    /// <summary>Turns the inside of a spy into the event that it stands in for.</summary>
    public override Step Describe(Passage passage)
    {
        var name = passage.Heap.StringField(passage.Last(type => type.Name.Definition == EventType), "name");
        var isHandler = name is not null && passage.End.Shape == Shape.Delegate;
        return isHandler ? passage.AsStep().AsEvent($"event {Member(name)}", name!, name!) : passage.AsStep();
    }

    /// <summary>
    /// Gives an event's step the line of its <c>+=</c>. One delegate may be subscribed to several events.
    /// </summary>
    public Step Refine(KnownHeap heap, Step step)
    {
        if (step.Role != Role.Event)
            return step;

        var notes = heap.Graph.AttachedTo(step.Node).Select(edge => edge.To);
        var site = notes.FirstOrDefault(node => heap.TypeOf(node).Name.Definition == SiteType);
        while (site.Exists && Member(heap.StringField(site, "Event")) != Member(step.Reference))
            site = heap.ObjectField(site, "earlier");

        return heap.StringField(site, "File") is { } file
            ? step with { Location = new SourceLine(file, heap.Int32Field(site, "Line") ?? 0) }
            : step;
    }

    private static string? Member(string? qualifiedName) => qualifiedName?.Split('.')[^1];
}
