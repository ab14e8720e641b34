using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Counting;

/// <summary>Counts what was allocated since the last collection, dead or alive. Nothing has been freed, so it is all still there.</summary>
internal static class Allocations
{
    /// <param name="heap">The heap.</param>
    /// <param name="survivors">The objects that were there before, some of which lie among the new ones.</param>
    public static Tally[] Count(Snapshot heap, HandleTable survivors)
    {
        var earlier = heap.RowsOf(survivors);
        var tallies = new Dictionary<HeapType, Tally>();
        foreach (var segment in heap.Graph.Image.Segments.Where(segment => segment.GenerationOf(segment.End - 1) is not (1 or 2)))
        {
            foreach (var node in heap.Objects.In(segment).Where(node => segment.GenerationOf(heap.Graph.Image.AddressOf(node)) is not (1 or 2) && !earlier.ContainsKey(node)))
            {
                var type = heap.TypeOf(node);
                ref var tally = ref CollectionsMarshal.GetValueRefOrAddDefault(tallies, type, out _);
                tally = new Tally(type.MethodTable, tally.Objects + 1, 0, tally.Bytes + heap.Graph.SizeOf(node));
            }
        }

        return [.. tallies.Where(pair => (pair.Key.Element ?? pair.Key).Origin != Origin.LeakCheck).Select(pair => pair.Value)];
    }
}
