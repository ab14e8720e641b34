using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Components and Windows Forms controls keep all their events in one list, each under a static key.</summary>
internal sealed class HandlerLists() : Library("handlers", "an event"), IRefinesSteps
{
    public Step Refine(KnownHeap heap, Step step)
    {
        if (step.Library is not Internals || heap.TypeOf(step.Node).Shape != Shape.Delegate)
            return step;

        var passage = new Passage(heap, this, step.Edges);
        var entry = passage.Last(type => type.Name.Definition == RuntimeNames.HandlerEntryType);
        if (!entry.Exists)
            return step;

        var key = KeyOf(heap, entry);
        var owner = (key is null || passage.First.IsA(key.Owner.Name.Definition) ? passage.First : key.Owner).Name;

        // A key is called s_clickEvent, s_eventClick or EventClick.
        var bare = key?.SourceName.Replace("event", "", StringComparison.OrdinalIgnoreCase);
        var name = key?.Owner.Code?.EventStoredIn(bare!);
        return name is null
            ? step.AsEvent(StepName, $"{owner.Definition}.", $"an event of {owner.Display}")
            : step.AsEvent($"event {name}", $"{owner.Definition}.{name}", $"{owner.Display}.{name}");
    }

    private static StaticField? KeyOf(HeapSnapshot heap, Node entry)
    {
        var key = heap.ObjectField(entry, RuntimeNames.HandlerEntryKey);
        return key.Exists ? StaticRoots.Holding(heap, key) : null;
    }
}
