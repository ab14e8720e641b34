using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>
/// A timer, task or thread captures the execution context that started it, and a hook has put its test there.
/// </summary>
internal static class WorkContexts
{
    /// <summary>From a context to its map of values, to the array of a large map, to the value.</summary>
    private const int Depth = 3;

    /// <summary>The test in the context that an object of the runtime's has captured, or none.</summary>
    public static Node TestOf(KnownHeap heap, Node work)
    {
        if (!work.Exists)
            return Node.None;

        var rare = heap.ObjectField(work, RuntimeNames.TaskExtras);
        var level = Targets(work).Concat(Targets(rare)).Where(node => Casting.Of(heap, node).IsContext).ToList();
        for (var depth = 0; depth < Depth; depth++)
        {
            level = [.. level.Where(node => heap.TypeOf(node).Origin == Party.Library).SelectMany(Targets)];
            if (level.Find(node => heap.TypeOf(node).Name.Definition == Remnant.TestType) is { Exists: true } test)
                return test;
        }

        return Node.None;

        IEnumerable<Node> Targets(Node node) => node.Exists ? heap.Graph.StoredEdgesOf(node).Select(to => to.To) : [];
    }

    public static bool IsRunning(HeapSnapshot heap, Node test) => test.Exists && !heap.IsSet(test, Remnant.EndedField);
}
