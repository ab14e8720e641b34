using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// Tells an unnamed value from a variable by its type, where <see cref="Variables"/> cannot by its place. Any doubt
/// makes a slot a variable.
/// </summary>
internal static class Temporaries
{
    public static bool NoVariableFits(HeapSnapshot heap, Root slot)
    {
        if (heap.Runtime.MethodAt(slot.Code)?.Code is not { } method)
            return false;

        // The optimizer may take a variable's object apart, and keep its fields in slots that no variable fits.
        if (!method.Module.IsUnoptimized && !heap.Runtime.IsUnoptimized(slot.Code))
            return false;

        var type = heap.TypeOf(slot.Node);
        var values = method.Module.ValuesOf(method);
        if (!values.IsKnown || type.Lineage().Any(level => level.Code == method.Type))
            return false;

        // Unless the method makes such a value itself, it may be a variable of a method that was inlined into it.
        if (!method.Module.IsUnoptimized && !values.Made.Overlaps(NamesOf(heap, type)))
            return false;

        return !MayBeOneOf(heap, slot.Node, values.TypesFrom(heap.Runtime.StatementAt(slot.Code)));
    }

    /// <summary>Whether a variable of one of some types could refer to an object.</summary>
    public static bool MayBeOneOf(HeapSnapshot heap, Node node, IReadOnlySet<string> types)
    {
        if (types.Count == 0)
            return false;

        // An array has generic interfaces that the runtime does not list.
        var type = heap.TypeOf(node);
        var fitsArrayInterface = type.IsArray && types.Any(name => name is ['I', .., '`', '1']);
        return fitsArrayInterface || types.Contains(DeclaredTypes.Anything) || types.Overlaps(NamesOf(heap, type));
    }

    private static IEnumerable<string> NamesOf(HeapSnapshot heap, HeapType type)
    {
        foreach (var level in type.Lineage().Concat(heap.Runtime.InterfacesOf(type)))
            yield return level.IsArray ? DeclaredTypes.AnyArray : level.Code?.StoredName ?? level.Name.Simple;

        if (type.IsArray)
            yield return DeclaredTypes.PlainArray;
        if (type.Origin != Party.User)
            yield return DeclaredTypes.AnyLibraryObject;
    }
}
