using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// Unoptimized code keeps the value of every subexpression, such as the <c>Settings</c> in
/// <c>new Editor(new Settings())</c>, until its method returns. The test has no name for it and does not hold it. The
/// runtime does not say which slots those are, so this goes by type, and any doubt makes the slot a variable.
/// </summary>
internal static class Temporaries
{
    public static bool Is(Snapshot heap, Root slot)
    {
        var type = heap.TypeOf(slot.Node);
        if (heap.Runtime.MethodAt(slot.Code) is not { Owner.Origin: Origin.User, Code: { } method } || type.Lineage().Any(level => level.Code == method.Type))
            return false;

        var values = method.Module.ValuesOf(method);
        var names = type.Lineage().Concat(heap.Runtime.InterfacesOf(type)).Select(level => level.IsArray ? DeclaredTypes.AnyArray : level.Code?.Name ?? level.Name.Simple).ToList();

        // An array has generic interfaces that the runtime does not list.
        var mayBeVariable = values.Variables.Overlaps([.. names, DeclaredTypes.Anything])
            || (type.Origin != Origin.User && values.Variables.Contains(DeclaredTypes.AnyLibraryObject))
            || (type.IsArray && values.Variables.Any(name => name is ['I', .., '`', '1']));

        // The method must make such a value itself. Otherwise it may be a variable of a method that was inlined into it.
        return !mayBeVariable && values.Made.Overlaps(names);
    }
}
