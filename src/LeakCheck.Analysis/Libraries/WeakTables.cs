using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary>
/// <c>ConditionalWeakTable</c>. The table is not on the path from a key to its value, and must be found.
/// </summary>
internal sealed class WeakTables() : Library("weak value", "its value in a weak table"), IDescribesReferences
{
    private const string TableType = "System.Runtime.CompilerServices.ConditionalWeakTable";

    public Step? StepFor(KnownHeap heap, Edge edge)
    {
        if (edge.Slot != Edge.Dependent)
            return null;

        // The table is named only when exactly one static fits.
        var tables = StaticRoots.Where(heap, table => Fits(heap, table, edge)).Take(2).ToList();
        var name = tables is [var only] ? only.Display : null;
        return new Step(Role.Attached, name is null ? StepName : $"its value in the weak table {name}", edge.To)
        {
            Identity = $"{Id} {heap.TypeOf(edge.From).Name.OwnerDefinition}",
            Edges = [edge],
            Reference = name,
            Library = this,
        };
    }

    public override Finding? Diagnose(Trail trail, int at)
    {
        var name = trail.Steps[at].Reference;
        var table = name is null ? "a weak table" : $"the weak table {name}";
        var finding = trail.Blame(
            at,
            LeakKind.WeakTableValue,
            $"is a value in {table} whose key, {trail.TypeAt(at - 1)}, is alive",
            $"remove the entry {trail.WhenDone(at)}. "
                + "A ConditionalWeakTable holds each value for as long as its key lives.");
        return finding with { Blamed = name ?? "weak table entry" };
    }

    private static bool Fits(HeapSnapshot heap, Node table, Edge entry)
    {
        if (heap.TypeOf(table) is not { Name.Definition: TableType, Arguments: [_, { } value] })
            return false;

        var actual = heap.TypeOf(entry.To);
        var takesValue = actual.IsA(value.Name.Definition) || heap.Runtime.InterfacesOf(actual).Contains(value);
        return takesValue && Keys(heap, table).Contains(entry.From);
    }

    private static IEnumerable<Node> Keys(HeapSnapshot heap, Node table)
    {
        var container = heap.ObjectField(table, RuntimeNames.WeakTableContainer);
        var entries = heap.ObjectField(container, RuntimeNames.WeakTableEntries);
        var array = entries.Exists ? heap.TypeOf(entries) : null;
        if (array?.Element?.FieldNamed(RuntimeNames.WeakTableHandle) is not { } handle)
            return [];

        var (first, stride) = ((array.BaseSize - 8 + handle.Offset) / 8, array.ElementSize / 8);
        return Enumerable.Range(0, (int)heap.Graph.LengthOf(entries, array))
            .Select(index => heap.Target(heap.Graph.Word(entries, first + (index * stride))));
    }
}
