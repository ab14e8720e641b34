using LeakCheck;

namespace Shop.Tests;

public class TrafficTests : ShopFixture
{
    [Test]
    public void The_total_is_what_the_runtime_counted_between_the_snapshots_and_none_of_their_own()
    {
        var first = dotMemoryApi.GetSnapshot();
        var before = GC.GetTotalAllocatedBytes(precise: true);
        Waste(1000);
        GC.Collect();
        var counted = GC.GetTotalAllocatedBytes(precise: true) - before;
        var traffic = dotMemoryApi.GetTrafficBetween(first, dotMemoryApi.GetSnapshot());

        // The runner's threads may allocate just outside the stretch counted here. A snapshot takes megabytes.
        Assert.That(traffic.AllocatedMemory.SizeInBytes, Is.InRange(counted, counted + 100_000));
        Assert.That(counted, Is.GreaterThanOrEqualTo(24_000));
    }

    [Test]
    public void Without_collecting_allocations_all_but_the_bytes_is_refused_with_the_remedy()
    {
        var before = dotMemory.Check();
        dotMemory.Check(memory =>
        {
            var traffic = memory.GetTrafficFrom(before);
            var refusal = new NUnit.Framework.Constraints.ReusableConstraint(Throws.TypeOf<NotSupportedException>().With.Message.Contain("CollectAllocations = true"));
            Assert.That(() => traffic.AllocatedMemory.ObjectsCount, refusal);
            Assert.That(() => traffic.CollectedMemory.ObjectsCount, refusal);
            Assert.That(() => traffic.Where(where => where.Type.Is<Item>()), refusal);
            Assert.That(traffic.GroupByType, refusal);
        });
    }

    [Test]
    [DotMemoryUnit(CollectAllocations = true)]
    public async Task Traffic_by_type_is_exact_for_all_threads_and_heaps_and_adds_up_over_check_points()
    {
        Stock(7, () => new Item());
        Stock(1, () => new Gift[20_000]);
        var before = dotMemory.Check();

        Shelf.Clear();
        Stock(10, () => new Item());
        Waste(100_000);
        dotMemory.Check();
        await Task.Run(() => Waste(500));
        Apart(() => GC.KeepAlive(new object[] { new Gift[20_000], GC.AllocateArray<Gift>(1, pinned: true) }));

        dotMemory.Check(memory =>
        {
            var items = memory.GetTrafficFrom(before).Where(where => where.Interface.Is<IPriced>());
            Assert.That((items.AllocatedMemory.ObjectsCount, items.AllocatedMemory.SizeInBytes), Is.EqualTo((100_510, 100_510 * 24)));
            Assert.That(items.CollectedMemory.ObjectsCount, Is.EqualTo(100_507));

            var arrays = memory.GetTrafficFrom(before).GroupByType().Single(type => type.Type == typeof(Gift[]));
            Assert.That((arrays.AllocatedMemoryInfo.ObjectsCount, arrays.AllocatedMemoryInfo.SizeInBytes, arrays.CollectedMemoryInfo.ObjectsCount), Is.EqualTo((2, 160_056, 3)));
        });
    }

    [Test]
    [DotMemoryUnit(CollectAllocations = true)]
    public void A_collection_in_between_is_a_reason_to_refuse_and_never_a_low_count()
    {
        var before = dotMemory.Check();
        Waste(1000);
        GC.Collect();
        dotMemory.Check(memory =>
        {
            var traffic = memory.GetTrafficFrom(before);
            Assert.That(() => traffic.Where(QueryBuilder.TrafficQuery(where => where.Type == typeof(Item))), Throws.TypeOf<NotSupportedException>().With.Message.Contain("GC.Collect"));
            Assert.That(traffic.AllocatedMemory.SizeInBytes, Is.GreaterThanOrEqualTo(24_000));
        });
    }

    [TestCase(nameof(Limited.Objects), 5, "The test allocated 6 objects, 144 bytes, and [AssertTraffic] allows 5 objects.\n  Shop.Tests.Item: 6 objects, 144 bytes")]
    [TestCase(nameof(Limited.Bytes), 10, "The test allocated 11 objects, 264 bytes, and [AssertTraffic] allows 240 bytes.\n  Shop.Tests.Item: 11 objects, 264 bytes")]
    public void AssertTraffic_passes_at_its_limit_and_fails_just_past_it(string method, int limit, string message)
    {
        RunUnderController(method, limit);
        Assert.That(() => RunUnderController(method, limit + 1), Throws.TypeOf<LeakException>().With.Message.EqualTo(message));
    }

    [Test]
    public void AssertTraffic_without_a_filter_limits_the_total()
    {
        RunUnderController(nameof(Limited.Total), 10);
        Assert.That(() => RunUnderController(nameof(Limited.Total), 1_000_000), Throws.TypeOf<LeakException>().With.Message.Contain("allows 10,000,000 bytes"));
    }

    [Test]
    public void Misuse_is_refused()
    {
        Assert.That(DotMemoryUnitController.TestEnd, Throws.TypeOf<DotMemoryUnitException>().With.Message.Contain("TestStart"));
        Assert.That(() => RunUnderController(nameof(Limited.Unlimited), 0), Throws.TypeOf<DotMemoryUnitException>().With.Message.Contain("no limit"));
        DotMemoryUnitController.TestEnd();
    }

    private static void RunUnderController(string method, int items)
    {
        DotMemoryUnitController.TestStart(typeof(Limited).GetMethod(method)!);
        Waste(items);
        DotMemoryUnitController.TestEnd();
    }

    /// <summary>Each item goes through the heap, so that the compiler cannot keep it on the stack.</summary>
    private static void Waste(int items) => Apart(() =>
    {
        var holder = new object?[1];
        for (var i = 0; i < items; i++)
            Volatile.Write(ref holder[0], new Item());
    });

    private static class Limited
    {
        [AssertTraffic(AllocatedObjectsCount = 5, Types = [typeof(Item)])]
        [AssertTraffic(AllocatedObjectsCount = 0, Types = [typeof(Gift)])]
        public static void Objects()
        {
        }

        [AssertTraffic(AllocatedSizeInBytes = 240, Interfaces = [typeof(IPriced)], Namespaces = ["Nowhere.*"])]
        public static void Bytes()
        {
        }

        [AssertTraffic(AllocatedSizeInBytes = 10_000_000)]
        public static void Total()
        {
        }

        [AssertTraffic]
        public static void Unlimited()
        {
        }
    }
}
