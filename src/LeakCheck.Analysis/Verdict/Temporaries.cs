using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// Unoptimized code keeps the value of every subexpression, such as the <c>Settings</c> in
/// <c>new Editor(new Settings())</c>, and of every variable whose block has ended, until its method returns. The test
/// has no name for those and does not hold them. The runtime does not say which slots they are, so this goes by type,
/// and any doubt makes a slot a variable.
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
        if (type.IsArray)
            names.Add(DeclaredTypes.PlainArray);
        if (type.Origin != Origin.User)
            names.Add(DeclaredTypes.AnyLibraryObject);

        // Unless the method makes such a value itself, it may be a variable of a method that was inlined into it.
        if (!method.Module.IsUnoptimized && !values.Made.Overlaps(names))
            return false;

        // Finding the frame's statement costs more than the rest, and is needed only if some variable fits.
        return !Fits(values.VariablesFrom(int.MaxValue)) && (!Fits(values.VariablesFrom(0)) || !Fits(values.VariablesFrom(heap.Runtime.StatementAt(slot.Code))));

        // An array has generic interfaces that the runtime does not list.
        bool Fits(HashSet<string> variables) =>
            variables.Overlaps([.. names, DeclaredTypes.Anything]) || (type.IsArray && variables.Any(name => name is ['I', .., '`', '1']));
    }
}
