using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>Avalonia's lists keep the controls of removed items for reuse, each with its last item.</summary>
internal sealed class RecycledItems() : Library("recycled item", "control kept for reuse"), IAdvises
{
    public const string Advice = "set e.Container.DataContext to null in the list's ContainerClearing event.";

    private const string Panel = "Avalonia.Controls.VirtualizingStackPanel";

    public Finding? Advise(Trail trail)
    {
        var pool = Hop.All(trail).LastOrDefault(hop => hop.Is(Panel, "_recyclePool"));
        if (pool is not { IsNearest: true })
            return null;

        var predicate = "is still the DataContext of a control that a list keeps for reuse";
        return pool.Blame(LeakKind.StaticCollection, Id, predicate, Advice) with { CutText = StepName };
    }
}
