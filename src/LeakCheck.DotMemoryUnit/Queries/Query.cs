using System.Collections.Concurrent;

namespace LeakCheck.DotMemoryUnit;

/// <summary>What a query is asked about: an object of a record, or for traffic only a type.</summary>
internal readonly record struct Candidate(TypeFacts Type, HeapRecord? Record, int Index);

/// <summary>A condition on objects. Immutable.</summary>
public sealed class Query
{
    private readonly Func<Candidate, bool> condition;

    internal Query(Func<Candidate, bool> condition) => this.condition = condition;

    /// <summary>Both conditions.</summary>
    public static Query operator &(Query left, Query right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        return new Query(candidate => left.Matches(candidate) && right.Matches(candidate));
    }

    /// <summary>Either condition.</summary>
    public static Query operator |(Query left, Query right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        return new Query(candidate => left.Matches(candidate) || right.Matches(candidate));
    }

    /// <summary>The condition that a type matches any of some values. It is worked out once for each type.</summary>
    internal static Query AnyOf<T>(T[] values, Func<TypeFacts, T, bool> matches)
    {
        if (values is null || values.Length == 0 || Array.Exists(values, value => value is null))
        {
            throw new ArgumentException(
                "The query names nothing, or null, so it would prove nothing. Give it at least one value.",
                nameof(values));
        }

        var wanted = values.ToList();
        var verdicts = new ConcurrentDictionary<TypeFacts, bool>();
        Func<TypeFacts, bool> judge = type => wanted.Exists(value => matches(type, value));
        return new Query(candidate => verdicts.GetOrAdd(candidate.Type, judge));
    }

    internal bool Matches(Candidate candidate) => condition(candidate);

    internal Query Not() => new(candidate => !Matches(candidate));
}

/// <summary>Makes queries that can be kept and reused.</summary>
public static class QueryBuilder
{
    /// <summary>A query on live objects.</summary>
    public static ObjectSetQuery GetObjects(Func<ObjectProperty, Query> query) =>
        new(Build(query, ObjectProperty.Instance));

    /// <summary>A query on traffic.</summary>
    public static TrafficQuery TrafficQuery(Func<TrafficProperty, Query> query) =>
        new(Build(query, TrafficProperty.Instance));

    private static Query Build<T>(Func<T, Query> query, T properties)
    {
        ArgumentNullException.ThrowIfNull(query);
        return query(properties)
            ?? throw new ArgumentException(
                "The query returned null. Return a condition, as in where => where.Type.Is<Editor>().", nameof(query));
    }
}

/// <summary>A reusable query on live objects.</summary>
public sealed class ObjectSetQuery
{
    internal ObjectSetQuery(Query query) => Query = query;

    internal Query Query { get; }

    /// <summary>A query for the objects that match both this one and another.</summary>
    public ObjectSetQuery GetObjects(Func<ObjectProperty, Query> query) =>
        new(Query & QueryBuilder.GetObjects(query).Query);
}

/// <summary>A reusable query on traffic.</summary>
public sealed class TrafficQuery
{
    internal TrafficQuery(Query query) => Query = query;

    internal Query Query { get; }
}
