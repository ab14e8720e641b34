using System.Collections.Immutable;
using System.Runtime;
using LeakCheck.Counting;
using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.DotMemoryUnit;

/// <summary>All traffic since the first snapshot.</summary>
/// <param name="Bytes">The total, which is always known.</param>
/// <param name="ByType">The same by type, for the stretches in which that was counted.</param>
/// <param name="Gaps">For each other stretch, why it was not.</param>
internal sealed record TrafficReading(
    long Bytes, ImmutableDictionary<TypeFacts, MemoryInfo> ByType, ImmutableList<string> Gaps);

/// <summary>
/// Measures what is allocated between snapshots. The runtime keeps a total. To count by type, the collector is held
/// off, so that the inspector finds every new object still on the heap. Between <see cref="Start"/> and the look in
/// <see cref="Stop"/> this class allocates nothing.
/// </summary>
internal sealed class TrafficMeter
{
    private const long SmallObjectBytes = 128 << 20;
    private const long LargeObjectBytes = 64 << 20;

    private const string NotAsked =
        "allocations were not being collected. Add [DotMemoryUnit(CollectAllocations = true)] to the test, "
        + "or set dotMemoryApi.CollectAllocations before the first snapshot";

    private const string Refused =
        "the runtime refused to hold off collections for the count. It may be short of memory, "
        + "or the test has a no-GC region of its own";

    private const string Interrupted =
        "a collection ran in between, and freed objects before they were counted. Something called GC.Collect or a "
        + "LeakAssert method, or allocated more than 128 MB of small or 64 MB of large objects";

    private TrafficReading reading = new(0, ImmutableDictionary<TypeFacts, MemoryInfo>.Empty, []);
    private long? startBytes;
    private string gap = NotAsked;
    private Window? window;

    /// <param name="byType">The identities of all the objects that exist now, or null to count only the total.</param>
    public void Start(Identities? byType)
    {
        gap = NotAsked;
        if (byType is not null)
        {
            var query = new HeapQuery(Question.Allocations, []) { Table = byType.Table };
            var next = new Window(byType, Frames.Pack(query.Write));
            gap = Refused;
            if (HoldOffCollections())
            {
                next.Collections = GC.CollectionCount(0);
                window = next;
            }
        }

        startBytes = GC.GetTotalAllocatedBytes(precise: true);
    }

    public TrafficReading Stop()
    {
        var bytes = GC.GetTotalAllocatedBytes(precise: true) - startBytes;
        var ended = window;
        window = null;
        var byType = ended is null ? null : Count(ended);
        if (bytes is null)
            return reading;

        var gaps = byType is null ? reading.Gaps.Add(gap) : reading.Gaps;
        reading = new TrafficReading(reading.Bytes + bytes.Value, byType ?? reading.ByType, gaps);
        return reading;
    }

    private static bool HoldOffCollections()
    {
        // Afterwards the youngest generation is empty and the large object heap has only objects with identities.
        Collector.Collect();
        Collector.Collect();
        try
        {
            return GC.TryStartNoGCRegion(SmallObjectBytes + LargeObjectBytes, LargeObjectBytes);
        }
        catch (Exception exception) when (exception is InvalidOperationException or ArgumentOutOfRangeException)
        {
            return false;
        }
    }

    private static void AllowCollections()
    {
        try
        {
            GC.EndNoGCRegion();
        }
        catch (InvalidOperationException)
        {
            // A collection has already ended the region.
        }
    }

    private ImmutableDictionary<TypeFacts, MemoryInfo>? Count(Window ended)
    {
        try
        {
            gap = Interrupted;
            var answer = ended.IsIntact ? Inspector.Ask(ended.Question) : null;
            var loaded = TypeFacts.KeepLoaded();
            if (answer is null || !ended.IsIntact)
                return null;

            var byType = reading.ByType.ToBuilder();
            foreach (var tally in answer.Rest.ReadStructs<Tally>())
            {
                var type = TypeFacts.Of(tally.Key);
                byType[type] = byType.GetValueOrDefault(type).Plus(tally.Objects, tally.Bytes);
            }

            GC.KeepAlive(loaded);
            return byType.ToImmutable();
        }
        catch (InspectionException exception)
        {
            gap = exception.Message.TrimEnd('.');
            return null;
        }
        finally
        {
            AllowCollections();
            GC.KeepAlive(ended.Identities);
        }
    }

    private sealed record Window(Identities Identities, ArraySegment<byte> Question)
    {
        public int Collections { get; set; }

        public bool IsIntact =>
            GCSettings.LatencyMode == GCLatencyMode.NoGCRegion && GC.CollectionCount(0) == Collections;
    }
}
