using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Verdict;

namespace LeakCheck.Analysis.Sweeping;

/// <summary>The question of who holds a sweep's findings, in which tests, the runner and mocks hold nothing.</summary>
internal static class SweepInquiry
{
    public static Inquiry About(KnownHeap heap, List<Node> subjects, ThreadKinds threads)
    {
        var inquiry = new Inquiry(heap, subjects, TestScope.None(heap), []);
        inquiry.Scope.ForeignSlots.RemoveAll(slot => threads.Testing.Contains(slot.Thread!));

        var search = new Search(heap.Graph, heap.Workspace);
        foreach (var root in heap.Globals.Concat(inquiry.Scope.ForeignSlots))
        {
            if (IsLeftOut(root.Node))
                inquiry.Dropped.Add((root.Kind, root.Node));
            else
                search.AddRoot(root);
        }

        for (var entry = new Entry(0); entry.Index < search.Count; entry = new Entry(entry.Index + 1))
        {
            foreach (var edge in heap.Graph.EdgesOf(search.NodeOf(entry)))
            {
                if (IsLeftOut(edge.To))
                    inquiry.Exempt.Add(edge);
                else
                    search.Follow(edge, entry);
            }
        }

        return inquiry;

        bool IsLeftOut(Node node) =>
            Casting.Of(heap, node) is { IsApart: true } or { IsTestClass: true } && !inquiry.Subjects.Contains(node);
    }
}
