using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Verdict;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Questions;

/// <summary>Describes the asking test for explanations. Nothing is read until one needs it.</summary>
internal static class Askers
{
    public static Asker Of(HeapSnapshot heap, HeapQuery query)
    {
        var scope = new Lazy<TestScope>(() => TestScope.Find(heap, query.CallerThread, heap.Target(query.Fixture)));
        return new Asker(query.TestNames, new(() => Callers(scope.Value)), new(() => Held(scope.Value)));

        static List<HeapMethod>? Callers(TestScope test) => test.Threads.Count == 0 ? null : test.Code.Callers;

        HashSet<Node> Held(TestScope test)
        {
            var variables = new Variables(heap);
            var slots = test.Slots.FindAll(slot => variables.UseOf(slot).Kind != SlotKind.Unnamed)
                .ConvertAll(slot => slot.Node);
            var homes = slots.Concat(test.Owned).Append(heap.Target(query.Fixture))
                .Where(node => node.Exists && (heap.TypeOf(node).IsCompilerMade || test.Fixtures.Contains(node)));
            return [.. slots, .. homes.SelectMany(heap.Graph.StoredEdgesOf).Select(edge => edge.To)];
        }
    }
}
