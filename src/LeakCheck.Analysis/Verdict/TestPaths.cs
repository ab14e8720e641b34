using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Starts a path where its reader would. How the runner comes to hold the fixture, or a timer its neighbour, helps nobody.</summary>
internal static class TestPaths
{
    public const string TimerQueueLabel = "the runtime's timer queue";

    public static HeapPath Trim(Inquiry inquiry, HeapPath path)
    {
        var heap = inquiry.Heap;
        for (var i = path.Edges.Count - 1; i >= 0 && inquiry.Sources is null; i--)
        {
            var edge = path.Edges[i];
            if (inquiry.Scope.Fixtures.Contains(edge.From))
                return path.From(i, RootKind.Test, Survey.FixtureLabel);
            if (Neighbours.IsTimerLink(heap, edge))
                return path.From(i, RootKind.Statics, TimerQueueLabel);
            if (i > 0 && heap.TypeOf(edge.From).IsArray && heap.TypeOf(path.Edges[i - 1].From).Origin == Origin.TestRunner && heap.TypeOf(edge.To).Origin != Origin.TestRunner)
                return path.From(i + 1, RootKind.Test, Survey.ArgumentLabel);
        }

        // A weak table's key and a callback's delegate are scaffolding, but a trace must still show them.
        return path.Root.Via is { } entry && (entry.Slot == Edge.Dependent || heap.TypeOf(entry.To).Name.Definition == TypeLabels.CallbackTarget)
            ? new HeapPath(path.Root with { Node = entry.From, Via = null }, [entry, .. path.Edges])
            : path;
    }
}
