using LeakCheck.Counting;
using LeakCheck.Model;

namespace LeakCheck.DotMemoryUnit;

/// <summary>
/// One census: every live object with its id, type and references. Objects are known by their index. Immutable.
/// </summary>
internal sealed class HeapRecord
{
    private readonly ObjectId[] ids;
    private readonly CensusObject[] objects;
    private readonly CensusEdge[] edges;
    private readonly Dictionary<ulong, TypeFacts> types = [];

    public HeapRecord(Identities identities, ObjectId[] ids, BinaryReader census)
    {
        (Identities, this.ids) = (identities, ids);
        (objects, edges) = (census.ReadStructs<CensusObject>(), census.ReadStructs<CensusEdge>());
        foreach (var item in objects)
        {
            if (!types.ContainsKey(item.MethodTable))
                types[item.MethodTable] = TypeFacts.Of(item.MethodTable);
        }
    }

    /// <summary>Ids mean something for as long as a record holds this.</summary>
    public Identities Identities { get; }

    /// <summary>Later records have higher numbers.</summary>
    public required long Number { get; init; }

    /// <summary>All traffic up to this record.</summary>
    public required TrafficReading Traffic { get; init; }

    /// <summary>The number of objects, LeakCheck's own included.</summary>
    public int Length => objects.Length;

    public IEnumerable<int> Counted => Enumerable.Range(0, Length).Where(index => !Has(index, ObjectTraits.Own));

    /// <summary>For each object, whether it is a subscriber that only events keep alive.</summary>
    public bool[] OnlyEventsHold => field ??= Reachability.SubscribersHeldOnlyByEvents(this);

    public ref readonly CensusObject this[int index] => ref objects[index];

    public long IdOf(int index) => ids[index].Value;

    public TypeFacts TypeOf(int index) => types[objects[index].MethodTable];

    public bool Has(int index, ObjectTraits trait) => (objects[index].Traits & trait) != 0;

    public ReadOnlySpan<CensusEdge> EdgesOf(int index)
    {
        var end = index + 1 < Length ? objects[index + 1].FirstEdge : edges.Length;
        return edges.AsSpan(objects[index].FirstEdge..end);
    }
}
