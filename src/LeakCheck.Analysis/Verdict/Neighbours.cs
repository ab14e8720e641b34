using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// The runtime's linked lists. Whoever holds one entry can reach all the others, and the shortest path often runs that
/// way, but the owner of an unrelated timer or registration is not to blame.
/// </summary>
internal static class Neighbours
{
    private const string Timer = "System.Threading.TimerQueueTimer";
    private const string TimerQueue = "System.Threading.TimerQueue";

    /// <summary>The type of an entry, and of the list that it belongs to.</summary>
    private static readonly Dictionary<string, string> Lists = new()
    {
        ["System.Threading.CancellationTokenSource.CallbackNode"] = "System.Threading.CancellationTokenSource.Registrations",
        ["System.Collections.Generic.LinkedListNode"] = "System.Collections.Generic.LinkedList",
    };

    /// <summary>Whether a reference is one of those that keep the scheduled timers in their queue.</summary>
    public static bool IsTimerLink(Snapshot heap, Edge edge) => Name(heap, edge.From) is Timer or TimerQueue && Name(heap, edge.To) is Timer or TimerQueue;

    /// <summary>The reference by which a path enters a list at one entry only to go on to another, if there is one.</summary>
    public static Edge? SideEntrance(Snapshot heap, HeapPath path)
    {
        for (var i = 1; i < path.Edges.Count; i++)
        {
            var entry = Name(heap, path.Edges[i].From);
            if (Lists.TryGetValue(entry, out var list) && IsPart(path.Edges[i].To) && !IsPart(path.Edges[i - 1].From))
                return path.Edges[i - 1];

            bool IsPart(int node) => Name(heap, node) == entry || Name(heap, node) == list;
        }

        return null;
    }

    private static string Name(Snapshot heap, int node) => heap.TypeOf(node).Name.Definition;
}
