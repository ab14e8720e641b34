using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Counting;

/// <summary>Picks out the instances of some types, of their subclasses and, for an interface, of what implements it.</summary>
internal sealed class TypeFilter(Snapshot heap, IEnumerable<ulong> methodTables)
{
    private readonly List<HeapType> wanted =
        [.. methodTables.Select(table => heap.Runtime.TypeAt(table) ?? throw new HeapUnreadableException("one of the types to look for is not a class, an interface or an array."))];

    private readonly Dictionary<HeapType, bool> matches = [];

    public List<int> LiveInstances()
    {
        var live = new LiveObjects(heap, leavesOutRunner: false);
        return [.. Enumerable.Range(0, live.Search.Count).Where(live.IsCounted).Select(live.Search.NodeOf).Where(node => Matches(heap.TypeOf(node)))];
    }

    /// <summary>The runtime gives an open generic type its own type parameters as arguments, and those have no method table.</summary>
    private static bool IsOpen(HeapType type) => type.Arguments.Count > 0 && type.Arguments.All(argument => argument is null);

    private bool Matches(HeapType type) => matches.TryGetValue(type, out var match) ? match
        : matches[type] = type.Lineage().Concat(heap.Runtime.InterfacesOf(type)).Any(level => wanted.Exists(target => Is(type, level, target)));

    private static bool Is(HeapType type, HeapType level, HeapType target)
    {
        if (level.MethodTable == target.MethodTable)
            return true;
        if (target.Code is not { Arity: > 0 } definition || level.Code != definition)
            return false;

        // In a list of interfaces, the open type may stand for its instantiation over the implementing type itself.
        return IsOpen(target) || (IsOpen(level) && target.Arguments.All(argument => type.Lineage().Contains(argument)));
    }
}
