using LeakCheck.Checking;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.DotMemoryUnit;

/// <summary>Some of the objects that were alive at a snapshot. Immutable; it keeps none of them alive.</summary>
public class ObjectSet
{
    private readonly IEnumerable<int> members;

    /// <summary>
    /// Tells the members that may not belong, because they could not be followed from one snapshot to another.
    /// </summary>
    private readonly Func<int, bool>? isDoubtful;

    internal ObjectSet(HeapRecord record, IEnumerable<int> members, Func<int, bool>? isDoubtful = null) =>
        (Record, this.members, this.isDoubtful) = (record, members, isDoubtful);

    /// <summary>The number of objects.</summary>
    public int ObjectsCount => Members().Count();

    /// <summary>Their own size, without what they refer to.</summary>
    public long SizeInBytes => Members().Sum(index => Record[index].Size);

    internal HeapRecord Record { get; }

    /// <summary>The objects of this set that match.</summary>
    public ObjectSet GetObjects(Func<ObjectProperty, Query> query) => GetObjects(QueryBuilder.GetObjects(query));

    /// <summary>The objects of this set that match.</summary>
    public ObjectSet GetObjects(ObjectSetQuery objectSetQuery)
    {
        ArgumentNullException.ThrowIfNull(objectSetQuery);
        return new ObjectSet(Record, Matching(objectSetQuery.Query), isDoubtful);
    }

    /// <summary>The other objects that would be collected along with these.</summary>
    public ObjectSet GetExclusivelyRetainedObjects() =>
        new(Record, Reachability.ExclusivelyRetained(Record, Members()));

    /// <summary>The objects counted by type, largest total first.</summary>
    public IReadOnlyCollection<TypeMemoryInfo> GroupByType() =>
    [
        .. ByType(null)
            .Select(pair => new TypeMemoryInfo(pair.Key, pair.Value))
            .OrderByDescending(type => type.SizeInBytes),
    ];

    /// <summary>
    /// Looks at the heap again and says what holds those of these objects that are still alive: one leak for each
    /// cause, with its trace and fix. dotMemory Unit has no such method.
    /// </summary>
    /// <exception cref="InspectionException">The heap could not be read.</exception>
    public IReadOnlyList<Leak> Explain()
    {
        lock (HeapRecorder.Gate)
        {
            Collector.Settle();
            var ids = Members().Select(Record.IdOf).ToHashSet();
            var subjects = Record.Identities.HandlesOf(ids).ConvertAll(handle => new SubjectHandle(handle, null));
            if (subjects.Count == 0)
                return [];

            var run = new CheckRun(new CheckSite(nameof(Explain), null, 0));
            var leaks = run.Ask(new HeapQuery(Question.Holders, subjects)).Leaks;
            GC.KeepAlive(Record);
            return leaks;
        }
    }

    /// <summary>Returns the number of objects and their size.</summary>
    public override string ToString() => new MemoryInfo(ObjectsCount, SizeInBytes).ToString();

    internal Dictionary<TypeFacts, MemoryInfo> ByType(Query? filter)
    {
        var counted = filter is null ? this : new ObjectSet(Record, Matching(filter), isDoubtful);
        return counted.Members().GroupBy(Record.TypeOf).ToDictionary(group => group.Key, AmountOf);
    }

    private MemoryInfo AmountOf(IEnumerable<int> objects) =>
        new(objects.Count(), objects.Sum(index => Record[index].Size));

    private IEnumerable<int> Matching(Query query) =>
        members.Where(index => query.Matches(new Candidate(Record.TypeOf(index), Record, index)));

    private IEnumerable<int> Members()
    {
        if (isDoubtful is null)
            return members;
        return members.Select(index => isDoubtful(index) ? throw Unidentified(Record.TypeOf(index)) : index);
    }

    private static InspectionException Unidentified(TypeFacts type) => new(
        $"LeakCheck cannot tell whether a {type.Name} is new, dead or a survivor: "
        + "other threads kept allocating and collecting while a snapshot was taken. "
        + "Narrow the query to the test's own types, or keep the test from running in parallel.");
}

/// <summary>The objects of one type in a set.</summary>
public sealed class TypeMemoryInfo
{
    private readonly TypeFacts type;
    private readonly MemoryInfo amount;

    internal TypeMemoryInfo(TypeFacts type, MemoryInfo amount) => (this.type, this.amount) = (type, amount);

    /// <summary>The type, or null if it has been unloaded.</summary>
    public Type? Type => type.Type;

    /// <summary>Its name with namespace and generic arguments.</summary>
    public string TypeFullyQualifiedName => type.Name;

    /// <summary>The number of objects.</summary>
    public int ObjectsCount => amount.ObjectsCount;

    /// <summary>Their own size.</summary>
    public long SizeInBytes => amount.SizeInBytes;

    /// <summary>Returns the type, the number of objects and their size.</summary>
    public override string ToString() => $"{TypeFullyQualifiedName}: {amount}";
}
