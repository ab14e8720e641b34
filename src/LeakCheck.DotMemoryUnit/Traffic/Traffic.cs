namespace LeakCheck.DotMemoryUnit;

/// <summary>
/// What all threads allocated and the collector freed between two snapshots. The total in bytes is always known. Counts
/// of objects, filters and groups need allocations to have been collected, and throw
/// <see cref="NotSupportedException"/> with the reason otherwise.
/// </summary>
public sealed class Traffic
{
    private readonly SnapshotDifference span;
    private readonly Query? filter;

    internal Traffic(SnapshotDifference span, Query? filter) => (this.span, this.filter) = (span, filter);

    /// <summary>What was allocated, whether or not it is still alive.</summary>
    public MemoryInfo AllocatedMemory => filter is null && Gap is { } gap
        ? new MemoryInfo(0, span.Later.Traffic.Bytes - span.Earlier.Traffic.Bytes, gap)
        : Allocated().Values.Aggregate(default(MemoryInfo), (sum, amount) => sum.Plus(amount));

    /// <summary>What was alive at first or was allocated, and is not alive at the end.</summary>
    public MemoryInfo CollectedMemory => filter is null && Gap is not null
        ? AllocatedMemory.Plus(0, DeadBytes).Minus(new MemoryInfo(0, NewBytes))
        : GroupByType().Aggregate(default(MemoryInfo), (sum, type) => sum.Plus(type.CollectedMemoryInfo));

    private long DeadBytes => span.GetDeadObjects().SizeInBytes;

    private long NewBytes => span.GetNewObjects().SizeInBytes;

    private string? Gap => span.Later.Traffic.Gaps.ElementAtOrDefault(span.Earlier.Traffic.Gaps.Count) is { } reason
        ? $"Only the total bytes of this traffic are known: {reason}."
        : null;

    /// <summary>The part of the traffic whose types match.</summary>
    public Traffic Where(Func<TrafficProperty, Query> query) => Where(QueryBuilder.TrafficQuery(query));

    /// <summary>The part of the traffic whose types match.</summary>
    public Traffic Where(TrafficQuery query)
    {
        ArgumentNullException.ThrowIfNull(query);
        RequireCountByType();
        return new Traffic(span, filter is null ? query.Query : filter & query.Query);
    }

    /// <summary>The traffic of each type, most allocated first.</summary>
    public IReadOnlyCollection<TypeTrafficInfo> GroupByType()
    {
        var allocated = Allocated();
        var dead = span.GetDeadObjects().ByType(filter);
        var born = span.GetNewObjects().ByType(filter);
        var types = allocated.Keys.Union(dead.Keys).Select(TrafficOf);
        return [.. types.OrderByDescending(type => type.AllocatedMemoryInfo.SizeInBytes)];

        TypeTrafficInfo TrafficOf(TypeFacts type)
        {
            var made = allocated.GetValueOrDefault(type);
            var collected = made.Minus(born.GetValueOrDefault(type)).Plus(dead.GetValueOrDefault(type));
            return new TypeTrafficInfo(type, made, collected);
        }
    }

    /// <summary>Returns what was allocated.</summary>
    public override string ToString() => $"allocated {AllocatedMemory}";

    internal Dictionary<TypeFacts, MemoryInfo> Allocated()
    {
        RequireCountByType();
        var earlier = span.Earlier.Traffic.ByType;
        return span.Later.Traffic.ByType
            .Select(pair => (Type: pair.Key, Amount: pair.Value.Minus(earlier.GetValueOrDefault(pair.Key))))
            .Where(entry => entry.Amount.SizeInBytes > 0 && Includes(entry.Type))
            .ToDictionary(entry => entry.Type, entry => entry.Amount);
    }

    private bool Includes(TypeFacts type) => filter is null || filter.Matches(new Candidate(type, null, 0));

    private void RequireCountByType()
    {
        if (Gap is { } gap)
            throw new NotSupportedException(gap);
    }
}
