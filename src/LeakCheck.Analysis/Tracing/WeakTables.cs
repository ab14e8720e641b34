using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tracing;

/// <summary>A weak table is not on the path from a key to its value. This finds it among the statics.</summary>
internal static class WeakTables
{
    private const string TableType = "System.Runtime.CompilerServices.ConditionalWeakTable";

    /// <summary>Names the table only when exactly one fits.</summary>
    public static Step Name(Snapshot heap, Step step)
    {
        var entry = step.Edges[^1];
        if (StaticRoots.Where(heap, table => Fits(heap, table, entry)).Take(2).ToList() is not [var field])
            return step;

        var reference = $"{field.Owner.Name.Owner}.{MemberPattern.SourceName(field.Name)}";
        return step with { Description = $"its value in the weak table {reference}", Reference = reference };
    }

    private static bool Fits(Snapshot heap, int table, Edge entry)
    {
        if (heap.TypeOf(table) is not { Name.Definition: TableType, Arguments: [_, { } value] })
            return false;

        var actual = heap.TypeOf(entry.To);
        return (actual.IsA(value.Name.Definition) || heap.Runtime.InterfacesOf(actual).Contains(value)) && Keys(heap, table).Contains(entry.From);
    }

    private static IEnumerable<int> Keys(Snapshot heap, int table)
    {
        var entries = heap.ObjectField(heap.ObjectField(table, "_container"), "_entries");
        if (entries == 0 || heap.TypeOf(entries) is not { Element: { } element } array || element.Fields.FirstOrDefault(field => field.Name == "depHnd") is not { } handle)
            return [];

        var first = (array.BaseSize - 8 + handle.Offset) / 8;
        return Enumerable.Range(0, (int)heap.Graph.LengthOf(entries, array)).Select(index => heap.Target(heap.Graph.Word(entries, first + (index * array.ElementSize / 8))));
    }
}
