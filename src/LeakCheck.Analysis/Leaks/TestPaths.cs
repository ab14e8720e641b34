using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Verdict;

namespace LeakCheck.Analysis.Leaks;

/// <summary>Starts a path where its reader would. How the runner comes to hold the fixture helps nobody.</summary>
internal static class TestPaths
{
    public static HeapPath Trim(Inquiry inquiry, HeapPath path)
    {
        var heap = inquiry.Heap;
        for (var i = path.Edges.Count - 1; i >= 0 && inquiry.Sources is null; i--)
        {
            var edge = path.Edges[i];
            if (inquiry.Scope.Fixtures.Contains(edge.From))
                return path.From(i, RootKind.Test, RootSource.Fixture);
            if (heap.QueueOf(edge) is { } queue)
                return path.From(i, RootKind.Statics, RootSource.SharedQueue, queue.QueueName);
            if (i > 0 && IsArgument(heap, path.Edges[i - 1], edge))
                return path.From(i + 1, RootKind.Test, RootSource.Argument);
        }

        return path.Root.Via is { } entry && MustBeShown(heap, entry)
            ? new HeapPath(path.Root with { Node = entry.From, Via = null }, [entry, .. path.Edges])
            : path;
    }

    private static bool IsArgument(HeapSnapshot heap, Edge toArray, Edge element) => heap.TypeOf(element.From).IsArray
        && heap.TypeOf(toArray.From).Origin == Party.TestRunner
        && heap.TypeOf(element.To).Origin != Party.TestRunner;

    /// <summary>A weak table's key and a callback's delegate do not count as holders, but a trace needs them.</summary>
    private static bool MustBeShown(HeapSnapshot heap, Edge entry) =>
        entry.Slot == Edge.Dependent || heap.TypeOf(entry.To).Name.Definition == TypeLabels.CallbackTarget;
}
