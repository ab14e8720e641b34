using LeakCheck.Counting;

namespace LeakCheck.DotMemoryUnit;

/// <summary>Which of two snapshots a set's sizes, generations and references come from.</summary>
public enum Origin
{
    /// <summary>The earlier one.</summary>
    OldSnapshot,

    /// <summary>The later one.</summary>
    NewSnapshot,
}

/// <summary>Two snapshots compared object by object, however the collector has moved them.</summary>
public sealed class SnapshotDifference
{
    internal SnapshotDifference(HeapRecord earlier, HeapRecord later)
    {
        if (earlier.Number > later.Number)
            throw new ArgumentException("The snapshots are in the wrong order. Give the earlier one first.");
        (Earlier, Later) = (earlier, later);
    }

    internal HeapRecord Earlier { get; }

    internal HeapRecord Later { get; }

    /// <summary>
    /// The objects that are only in the later snapshot and match <paramref name="query"/>, if there is one.
    /// </summary>
    public ObjectSet GetNewObjects(Func<ObjectProperty, Query>? query = null) =>
        Narrow(Compare(Later, Earlier, inBoth: false), query);

    /// <summary>
    /// The objects that are only in the earlier snapshot and match <paramref name="query"/>, if there is one.
    /// </summary>
    public ObjectSet GetDeadObjects(Func<ObjectProperty, Query>? query = null) =>
        Narrow(Compare(Earlier, Later, inBoth: false), query);

    /// <summary>The objects that are in both snapshots.</summary>
    public ObjectSet GetSurvivedObjects(Origin from = Origin.NewSnapshot) =>
        from == Origin.OldSnapshot ? Compare(Earlier, Later, inBoth: true) : Compare(Later, Earlier, inBoth: true);

    /// <summary>The objects that are in both snapshots and match.</summary>
    public ObjectSet GetSurvivedObjects(Func<ObjectProperty, Query> query, Origin from = Origin.NewSnapshot) =>
        GetSurvivedObjects(from).GetObjects(query);

    private static ObjectSet Narrow(ObjectSet set, Func<ObjectProperty, Query>? query) =>
        query is null ? set : set.GetObjects(query);

    /// <summary>
    /// An object without an id is in every such set, which then refuses to be counted. Its twin in the other snapshot
    /// may have an id; a set that could hold that twin must refuse too, so all of that type's count as unknown.
    /// </summary>
    private static ObjectSet Compare(HeapRecord record, HeapRecord other, bool inBoth)
    {
        var ids = Enumerable.Range(0, other.Length).Select(other.IdOf).ToHashSet();
        var doubtful = other.Counted
            .Where(index => other.IdOf(index) == Identities.Unknown)
            .Select(other.TypeOf)
            .ToHashSet();
        var members = record.Counted.Where(index => IsDoubtful(index) || IsInOther(index) == inBoth);
        return new ObjectSet(record, members, IsDoubtful);

        bool IsInOther(int index) => ids.Contains(record.IdOf(index));

        bool IsDoubtful(int index) =>
            record.IdOf(index) == Identities.Unknown || (doubtful.Contains(record.TypeOf(index)) && !IsInOther(index));
    }
}
