namespace LeakCheck.Analysis.Graph;

/// <summary>Measures what would be freed along with a group of objects.</summary>
internal static class RetainedSizes
{
    /// <summary>The bytes that are alive only through <paramref name="group"/>, the group included.</summary>
    /// <param name="search">
    /// A drained search from all roots that stopped at <paramref name="subjects"/>. It is left as it was.
    /// </param>
    /// <param name="graph">The heap.</param>
    /// <param name="subjects">The objects that the search stopped at.</param>
    /// <param name="group">Some of the subjects that it found.</param>
    public static long Of(
        Search search, HeapGraph graph, IReadOnlyCollection<Node> subjects, IReadOnlyCollection<Node> group)
    {
        var start = search.Count;
        var others = subjects.Except(group).ToList();
        PassThrough(search, others);

        var first = search.Count;
        PassThrough(search, group);
        var size = group.Sum(graph.SizeOf);
        foreach (var entry in search.Entries(skipped: first))
            size += graph.SizeOf(search.NodeOf(entry));

        search.Rewind(start);
        search.Leaves.UnionWith(subjects);
        return size;
    }

    /// <summary>Lets a search go on through objects that it was told to stop at.</summary>
    public static void PassThrough(Search search, IReadOnlyCollection<Node> nodes)
    {
        search.Leaves.ExceptWith(nodes);
        foreach (var node in nodes)
        {
            if (search.Found.TryGetValue(node, out var entry))
                search.FollowAll(entry);
        }

        search.Drain();
    }
}
