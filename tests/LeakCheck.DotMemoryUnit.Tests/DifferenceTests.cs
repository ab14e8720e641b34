using System.Runtime;
using System.Runtime.CompilerServices;

namespace Shop.Tests;

public class DifferenceTests : ShopFixture
{
    [Test]
    public void The_difference_is_right_across_a_compacting_collection_in_which_as_many_objects_die_as_are_born()
    {
        // An array's size says which batch it is from: 1 to die, 2 to survive, 3 newborn.
        var turn = 0;
        Stock(2000, () => new Gift[1 + (turn++ % 2)]);
        var before = dotMemory.Check();
        var addresses = Addresses();

        Apart(() => Shelf.RemoveAll(array => ((Gift[])array!).Length == 1));
        Stock(1000, () => new Gift[3]);
        GCSettings.LargeObjectHeapCompactionMode = GCLargeObjectHeapCompactionMode.CompactOnce;
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true, compacting: true);
        Assert.That(Addresses().Take(1000).Zip(addresses.Where((_, index) => index % 2 == 1)).Count(pair => pair.First != pair.Second), Is.GreaterThan(900), "The survivors must move.");

        dotMemory.Check(memory =>
        {
            var difference = memory.GetDifference(before);
            Assert.That(memory.GetObjects(Arrays).ObjectsCount, Is.EqualTo(2000));
            Assert.That(Amount(difference.GetDeadObjects(Arrays)), Is.EqualTo((1000, 1000 * 32)));
            Assert.That(Amount(difference.GetSurvivedObjects(Arrays)), Is.EqualTo((1000, 1000 * 40)));
            Assert.That(Amount(difference.GetSurvivedObjects(Origin.OldSnapshot).GetObjects(Arrays)), Is.EqualTo((1000, 1000 * 40)));
            Assert.That(Amount(difference.GetNewObjects(Arrays)), Is.EqualTo((1000, 1000 * 48)));
        });

        static Query Arrays(ObjectProperty where) => where.Type.Is<Gift[]>();

        static (int, long) Amount(ObjectSet set) => (set.ObjectsCount, set.SizeInBytes);
    }

    [Test]
    public void Any_two_snapshots_compare_whatever_came_between()
    {
        Stock(1, () => new Item());
        var first = dotMemoryApi.GetSnapshot();
        Stock(2, () => new Item());
        var second = dotMemoryApi.GetSnapshot();
        Shelf.RemoveAt(1);
        var third = dotMemoryApi.GetSnapshot();

        Assert.That(Summary(first, third), Is.EqualTo((1, 0, 1)));
        Assert.That(Summary(second, third), Is.EqualTo((0, 1, 2)));
        Assert.That(Summary(first, second), Is.EqualTo((2, 0, 1)));
        Assert.That(() => dotMemoryApi.GetDifference(third, first), Throws.ArgumentException.With.Message.Contain("wrong order"));
    }

    [Test]
    public void The_difference_is_right_while_another_thread_allocates_and_collects()
    {
        using var stop = new CancellationTokenSource();
        var churn = new Thread(() =>
        {
            while (!stop.IsCancellationRequested)
                GC.KeepAlive(new byte[1000]);
        });
        churn.Start();
        try
        {
            Stock(500, () => new Item());
            var first = dotMemoryApi.GetSnapshot();
            Shelf.RemoveRange(0, 100);
            Stock(100, () => new Item());
            Assert.That(Summary(first, dotMemoryApi.GetSnapshot()), Is.EqualTo((100, 100, 400)));
        }
        finally
        {
            stop.Cancel();
            churn.Join();
        }
    }

    [Test]
    public void An_empty_check_point_is_refused() =>
        dotMemory.Check(memory => Assert.That(() => memory.GetDifference(default), Throws.ArgumentException.With.Message.Contain("dotMemory.Check")));

    private static (int New, int Dead, int Survived) Summary(Snapshot earlier, Snapshot later)
    {
        var difference = dotMemoryApi.GetDifference(earlier, later);
        var items = QueryBuilder.GetObjects(where => where.Type.Is<Item>());
        return (difference.GetNewObjects().GetObjects(items).ObjectsCount, difference.GetDeadObjects().GetObjects(items).ObjectsCount, difference.GetSurvivedObjects().GetObjects(items).ObjectsCount);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static List<nint> Addresses() => Shelf.ConvertAll(item => Unsafe.As<object?, nint>(ref item));
}
