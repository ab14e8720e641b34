using LeakCheck.Model;

namespace LeakCheck.DotMemoryUnit;

/// <summary>The questions about a record that its references answer.</summary>
internal static class Reachability
{
    /// <summary>The objects, other than those given, that the roots reach only through those.</summary>
    public static IEnumerable<int> ExclusivelyRetained(HeapRecord record, IEnumerable<int> holders)
    {
        var seen = new bool[record.Length];
        foreach (var holder in holders)
            seen[holder] = true;
        Mark(record, seen, Roots(record), (_, _) => true);
        return record.Counted.Where(index => !seen[index]);
    }

    public static bool[] SubscribersHeldOnlyByEvents(HeapRecord record)
    {
        var heldOtherwise = new bool[record.Length];
        Mark(record, heldOtherwise, Roots(record), (_, edge) => !edge.IsEvent);

        var handlers = Enumerable.Range(0, record.Length)
            .SelectMany(index => record.EdgesOf(index).ToArray())
            .Where(edge => edge.IsEvent)
            .Select(edge => edge.Target);
        var subscribed = new bool[record.Length];
        Mark(record, subscribed, handlers, (from, _) => record.Has(from, ObjectTraits.PartOfHandler));
        return [.. Enumerable.Range(0, record.Length).Select(IsHeldOnlyAsSubscriber)];

        bool IsHeldOnlyAsSubscriber(int index) =>
            subscribed[index] && !heldOtherwise[index] && !record.Has(index, ObjectTraits.PartOfHandler);
    }

    private static IEnumerable<int> Roots(HeapRecord record) =>
        Enumerable.Range(0, record.Length).Where(index => record.Has(index, ObjectTraits.Rooted));

    private static void Mark(
        HeapRecord record, bool[] seen, IEnumerable<int> start, Func<int, CensusEdge, bool> follows)
    {
        var pending = new Stack<int>(start);
        while (pending.TryPop(out var index))
        {
            if (seen[index])
                continue;

            seen[index] = true;
            foreach (var edge in record.EdgesOf(index))
            {
                if (!seen[edge.Target] && follows(index, edge))
                    pending.Push(edge.Target);
            }
        }
    }
}
