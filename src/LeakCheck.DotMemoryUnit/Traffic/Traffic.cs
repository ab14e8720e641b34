namespace LeakCheck.DotMemoryUnit;

/// <summary>
/// What all threads allocated and the collector freed between two snapshots. The total in bytes is always known. Counts
/// of objects, filters and groups need allocations to have been collected, and throw <see cref="NotSupportedException"/>
/// with the reason otherwise.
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
        ? AllocatedMemory.Plus(0, span.GetDeadObjects().SizeInBytes).Minus(new MemoryInfo(0, span.GetNewObjects().SizeInBytes))
        : GroupByType().Aggregate(default(MemoryInfo), (sum, type) => sum.Plus(type.CollectedMemoryInfo));

    private string? Gap => span.Later.Traffic.Gaps.Count == span.Earlier.Traffic.Gaps.Count
        ? null
        : $"Only the total bytes of this traffic are known: {span.Later.Traffic.Gaps[span.Earlier.Traffic.Gaps.Count]}.";

    /// <summary>The part of the traffic whose types match.</summary>
    public Traffic Where(Func<TrafficProperty, Query> query) => Where(QueryBuilder.TrafficQuery(query));

    /// <summary>The part of the traffic whose types match.</summary>
    public Traffic Where(TrafficQuery query)
    {
        ArgumentNullException.ThrowIfNull(query);
        return Gap is { } gap ? throw new NotSupportedException(gap) : new Traffic(span, filter is null ? query.Query : filter & query.Query);
    }

    /// <summary>The traffic of each type, most allocated first.</summary>
    public IReadOnlyCollection<TypeTrafficInfo> GroupByType()
    {
        var (allocated, dead, born) = (Allocated(), span.GetDeadObjects().ByType(filter), span.GetNewObjects().ByType(filter));
        return
        [
            .. allocated.Keys.Union(dead.Keys)
                .Select(type => new TypeTrafficInfo(
                    type, allocated.GetValueOrDefault(type), allocated.GetValueOrDefault(type).Minus(born.GetValueOrDefault(type)).Plus(dead.GetValueOrDefault(type))))
                .OrderByDescending(type => type.AllocatedMemoryInfo.SizeInBytes),
        ];
    }

    /// <summary>Returns what was allocated.</summary>
    public override string ToString() => $"allocated {AllocatedMemory}";

    internal Dictionary<TypeFacts, MemoryInfo> Allocated() => Gap is { } gap ? throw new NotSupportedException(gap) : span.Later.Traffic.ByType
        .Select(pair => (Type: pair.Key, Amount: pair.Value.Minus(span.Earlier.Traffic.ByType.GetValueOrDefault(pair.Key))))
        .Where(entry => entry.Amount.SizeInBytes > 0 && filter?.Matches(new Candidate(entry.Type, null, 0)) != false)
        .ToDictionary(entry => entry.Type, entry => entry.Amount);
}
