using LeakCheck.Analysis.Graph;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Finds the references on a path that the user has declared to be known leaks.</summary>
internal sealed class KnownMatcher(Snapshot heap, IReadOnlyList<KnownReference> known)
{
    private readonly List<(MemberPattern? Pattern, string Reason)> patterns = [.. known.Select(entry => (MemberPattern.Parse(entry.Pattern), entry.Reason))];
    private readonly Dictionary<(HeapType, int), string?> fields = [];

    /// <summary>The known reference nearest to the end of the path, and the reason given for it.</summary>
    public (Edge Edge, string Reason)? Find(HeapPath path)
    {
        if (patterns.Count == 0)
            return null;

        for (var i = path.Edges.Count - 1; i >= 0; i--)
        {
            if (ReasonFor(path.Edges[i]) is { } reason)
                return (path.Edges[i], reason);
        }

        return Tracing.StaticRoots.Find(heap, path) is ({ } field, var length) && ReasonFor(field.Owner, field.Owner, field.Name) is { } given
            ? (path.Edges[length - 1], given)
            : null;
    }

    private string? ReasonFor(Edge edge)
    {
        var type = heap.TypeOf(edge.From);
        if (!fields.TryGetValue((type, edge.Slot), out var reason))
        {
            fields[(type, edge.Slot)] = reason = heap.FieldsOf(edge)
                .Select((field, depth) => ReasonFor(depth == 0 && !type.IsArray ? type : field.Owner, field.Owner, field.Name))
                .FirstOrDefault(found => found is not null);
        }

        return reason;
    }

    private string? ReasonFor(HeapType type, HeapType declaring, string field) => patterns.Find(entry =>
        entry.Pattern is { } pattern
        && (pattern.Member == MemberPattern.SourceName(field) || pattern.Member == declaring.Code?.EventStoredIn(field))
        && type.Lineage().Any(level => pattern.NamesType(level.Name) && level.IsA(declaring.Name.Definition))).Reason;
}
