using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>
/// Counts what was allocated since the last collection, dead or alive. Nothing has been freed, so it is all still
/// there.
/// </summary>
internal static class Allocations
{
    /// <param name="heap">The heap.</param>
    /// <param name="survivors">The objects that were there before, some of which lie among the new ones.</param>
    public static Tally[] Count(HeapSnapshot heap, HandleTable survivors)
    {
        var earlier = heap.RowsOf(survivors);
        var tallies = new Dictionary<HeapType, Tally>();
        foreach (var segment in heap.Graph.Image.Segments.Where(segment => MayBeNew(segment, segment.End - 1)))
        {
            var young = heap.Objects.In(segment).Where(node => MayBeNew(segment, heap.Graph.Image.AddressOf(node)));
            foreach (var node in young.Where(node => !earlier.ContainsKey(node)))
            {
                var type = heap.TypeOf(node);
                ref var tally = ref CollectionsMarshal.GetValueRefOrAddDefault(tallies, type, out _);
                tally = new Tally(type.MethodTable, tally.Objects + 1, 0, tally.Bytes + heap.Graph.SizeOf(node));
            }
        }

        return [.. tallies.Where(pair => !IsOwn(pair.Key)).Select(pair => pair.Value)];
    }

    private static bool MayBeNew(Segment segment, ulong address) => segment.GenerationOf(address) is not (1 or 2);

    private static bool IsOwn(HeapType type) => (type.Element ?? type).Origin == Party.LeakCheck;
}
