using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Leaks;

/// <summary>
/// Finds a path that reaches its subject through the entry of a linked list that belongs to someone else.
/// </summary>
internal static class Neighbours
{
    /// <summary>
    /// The reference by which a path enters a list at one entry only to go on to another, if there is one.
    /// </summary>
    public static Edge? SideEntrance(KnownHeap heap, HeapPath path)
    {
        var lists = heap.Libraries<IHasLinkedList>().ToDictionary(list => list.EntryType);
        foreach (var (entrance, onward) in path.Edges.Zip(path.Edges.Skip(1)))
        {
            var list = lists.GetValueOrDefault(NameOf(onward.From));
            if (list is not null && IsPart(list, onward.To) && !IsPart(list, entrance.From))
                return entrance;
        }

        return null;

        bool IsPart(IHasLinkedList list, Node node) => NameOf(node) == list.EntryType || NameOf(node) == list.ListType;

        string NameOf(Node node) => heap.TypeOf(node).Name.Definition;
    }
}
