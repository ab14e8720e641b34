using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Leaks;

/// <summary>Finds the references on a path that the user has declared to be known leaks.</summary>
internal sealed class KnownMatcher(HeapSnapshot heap, IReadOnlyList<KnownReference> known)
{
    private readonly List<(MemberPattern? Pattern, string Reason)> patterns =
        [.. known.Select(entry => (MemberPattern.Parse(entry.Pattern), entry.Reason))];

    private readonly Dictionary<(HeapType, int), string?> fields = [];

    public bool IsEmpty => patterns.Count == 0;

    /// <summary>The reason given for an event or property that has no field of its own, or null.</summary>
    public string? ReasonFor(PublicMember member) => patterns.Find(entry =>
        entry.Pattern is { } pattern && pattern.Member == member.Name && member.Owners.Any(pattern.NamesType)).Reason;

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

        var (field, length) = StaticRoots.Find(heap, path);
        return field is not null && ReasonFor(field.Owner, field.Owner, field.Name) is { } given
            ? (path.Edges[length - 1], given)
            : null;
    }

    private static string?[] NamesOf(HeapType declaring, string field) =>
        [MemberPattern.SourceName(field), declaring.Code?.EventStoredIn(field), declaring.Code?.StoredNameOf(field)];

    private string? ReasonFor(Edge edge)
    {
        var type = heap.TypeOf(edge.From);
        if (!fields.TryGetValue((type, edge.Slot), out var reason))
        {
            fields[(type, edge.Slot)] = reason = heap.FieldsOf(edge)
                .Select((field, depth) => ReasonFor(Holder(field, depth), field.Owner, field.Name))
                .FirstOrDefault(found => found is not null);

            HeapType Holder(HeapField field, int depth) => depth == 0 && !type.IsArray ? type : field.Owner;
        }

        return reason;
    }

    private string? ReasonFor(HeapType type, HeapType declaring, string field) => patterns.Find(entry =>
        entry.Pattern is { } pattern
        && NamesOf(declaring, field).Contains(pattern.Member)
        && type.Lineage().Any(level => pattern.NamesType(level.Name) && level.IsA(declaring.Name.Definition))).Reason;
}
