using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Counting;

/// <summary>Picks out the instances of some types, and of those that derive from or implement them.</summary>
internal sealed class TypeFilter(HeapSnapshot heap, IEnumerable<ulong> methodTables)
{
    private const string NoSuchType = "one of the types to look for is not a class, an interface or an array.";

    private readonly List<HeapType> wanted =
        [.. methodTables.Select(table => heap.Runtime.TypeAt(table) ?? throw new HeapUnreadableException(NoSuchType))];

    private readonly Dictionary<HeapType, bool> matches = [];

    public List<Node> LiveInstances()
    {
        var live = LiveObjects.All(heap);
        var nodes = live.Search.Entries().Where(live.IsCounted).Select(live.Search.NodeOf);
        return [.. nodes.Where(node => Matches(heap.TypeOf(node)))];
    }

    /// <summary>An open generic type has its own type parameters as arguments, which have no method table.</summary>
    private static bool IsOpen(HeapType type) =>
        type.Arguments.Count > 0 && type.Arguments.All(argument => argument is null);

    private bool Matches(HeapType type)
    {
        if (matches.TryGetValue(type, out var match))
            return match;

        var levels = type.Lineage().Concat(heap.Runtime.InterfacesOf(type));
        return matches[type] = levels.Any(level => wanted.Exists(target => Is(type, level, target)));
    }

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
