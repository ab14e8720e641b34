using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// A test goes on after an <c>await</c> on one thread while another may still be returning from it. Until the callers
/// on that one have reached their own <c>await</c>, nothing ties them to the test, and their variables look like
/// holders.
/// </summary>
internal static class Stragglers
{
    /// <param name="heap">The heap.</param>
    /// <param name="test">The test, as far as it is tied together.</param>
    /// <param name="starter">The thread on which the check began, or 0.</param>
    public static bool Exist(HeapSnapshot heap, TestScope test, int starter) => heap.Threads
        .Except(test.Threads)
        .Where(thread => thread.Id == starter || thread.Slots.Exists(slot => HasTestsTask(heap, test, slot.Node)))
        .Any(thread => !IsIdle([.. heap.Runtime.FramesOf(thread)]));

    /// <summary>The task that a caller is about to await is on its stack, or in one of its hoisted variables.</summary>
    private static bool HasTestsTask(HeapSnapshot heap, TestScope test, Node node)
    {
        var hasVariables = heap.TypeOf(node) is { IsCompilerMade: true } or { Shape: Shape.AsyncBox };
        return test.Owned.Contains(node)
            || (hasVariables && heap.Graph.StoredEdgesOf(node).Any(edge => test.Owned.Contains(edge.To)));
    }

    private static bool IsIdle(List<HeapMethod> frames) =>
        frames.Take(4).Any(IsWait) && !frames.Exists(frame => frame.Owner.Origin == Party.User);

    private static bool IsWait(HeapMethod method) =>
        method.Owner.Name.Namespace == "System.Threading" && method.Name.StartsWith("Wait", StringComparison.Ordinal);
}
