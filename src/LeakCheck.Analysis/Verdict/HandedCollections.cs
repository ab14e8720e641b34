using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// The collections given to <c>AllCollected</c>, their inner parts, and those that they are queries over.
/// </summary>
internal sealed class HandedCollections(HeapSnapshot heap, IReadOnlySet<Node> given, IReadOnlySet<Node> subjects)
{
    private HashSet<Node>? parts;

    /// <summary>The collections themselves.</summary>
    public IReadOnlySet<Node> Given => given;

    public bool Contains(Node node) => (parts ??= FindParts()).Contains(node);

    private static bool IsPart(HeapType type) =>
        type.Shape is Shape.Array or Shape.Collection or Shape.Iterator || Makers.IsCursor(type);

    private HashSet<Node> FindParts()
    {
        var found = given.ToHashSet();
        var pending = new Queue<Node>(found);
        while (pending.TryDequeue(out var node))
        {
            foreach (var edge in heap.Graph.StoredEdgesOf(node))
            {
                if (subjects.Contains(edge.To) || found.Contains(edge.To) || !IsPart(heap.TypeOf(edge.To)))
                    continue;

                found.Add(edge.To);
                pending.Enqueue(edge.To);
            }
        }

        return found;
    }
}
