using System.Reflection;
using System.Reflection.Emit;
using LeakCheck;

namespace Shop.Tests;

public class ObjectSetTests : ShopFixture
{
    private static readonly Assembly Own = typeof(Item).Assembly;

    private static IEnumerable<TestCaseData> Queries()
    {
        // The shelf has 3 items, 2 gifts, a basket of each of two kinds, and an array of items.
        yield return Case("exact type", 3, where => where.Type.Is<Item>());
        yield return Case("any of the types", 5, where => where.Type.Is(typeof(Item), typeof(Gift)));
        yield return Case("type ==", 2, where => where.Type == typeof(Gift));
        yield return Case("open generic type", 2, where => where.Type.Is(typeof(Basket<>)));
        yield return Case("closed generic type", 1, where => where.Type.Is<Basket<int>>());
        yield return Case("interface", 5, where => where.Interface.Is<IPriced>());
        yield return Case("open generic interface", 2, where => where.Interface.Is(typeof(IHolds<>)));
        yield return Case("and not", 2, where => where.Interface.Is<IPriced>() & where.Type.IsNot<Item>());
        yield return Case("or", 4, where => where.Type.Is<Gift>() | where.Interface.Is(typeof(IHolds<>)));
        yield return Case("namespace of an array", 1, where => where.Namespace.Like("Sh*.T*s") & where.Type.Is<Item[]>());
        yield return Case("namespace is matched whole", 0, where => where.Namespace.Like("Shop") & where.Type.Is<Item>());
        yield return Case("other namespaces", 0, where => where.Namespace.NotLike("System*", "Shop*") & where.Type.Is<Item>());
        yield return Case("assembly", 1, where => where.Assembly.Is(Own) & where.Type.Is<Item[]>());
        yield return Case("other assemblies", 0, where => where.Assembly.IsNot(Own) & where.Type.Is<Item>());
        yield return Case("assembly by full name", 3, where => where.Assembly.Like("*.Tests, Version=*") & where.Type.Is<Item>());
        yield return Case("large object heap", 1, where => where.Generation == Generation.LOH & where.Assembly.Is(Own));
        yield return Case("small object heap", 3, where => where.Generation.Is(Generation.Gen0, Generation.Gen1, Generation.Gen2) & where.Type.Is<Item>());

        static TestCaseData Case(string name, int count, Func<ObjectProperty, Query> query) => new TestCaseData(query, count).SetArgDisplayNames(name);
    }

    [TestCaseSource(nameof(Queries))]
    public void A_query_counts_exactly_the_live_objects_that_match(Func<ObjectProperty, Query> query, int count)
    {
        Stock(3, () => new Item());
        Stock(2, () => new Gift());
        Stock(1, () => new object[] { new Basket<int>(), new Basket<string>(), new Item[20_000] });
        Stock(5, () => new WeakReference(new Item()));

        dotMemory.Check(memory => Assert.That(memory.GetObjects(query).ObjectsCount, Is.EqualTo(count)));
        Shelf.Clear();
        dotMemory.Check(memory => Assert.That(memory.GetObjects(QueryBuilder.GetObjects(query)).ObjectsCount, Is.Zero));
    }

    [Test]
    public void A_set_has_a_size_and_groups_by_type()
    {
        Stock(3, () => new Item());
        Stock(2, () => new Gift());

        var priced = dotMemoryApi.GetSnapshot().GetObjects(QueryBuilder.GetObjects(where => where.Assembly.Is(Own)).GetObjects(where => where.Interface.Is<IPriced>()));

        Assert.That(priced.SizeInBytes, Is.EqualTo(120));
        Assert.That(priced.GroupByType().Select(type => (type.Type, type.ObjectsCount, type.SizeInBytes)), Is.EqualTo(new[] { (typeof(Item), 3, 72L), (typeof(Gift), 2, 48L) }));
    }

    [Test]
    public void A_snapshot_leaves_out_the_objects_of_LeakCheck_and_of_earlier_snapshots()
    {
        var first = dotMemoryApi.GetSnapshot();
        var second = dotMemoryApi.GetSnapshot();

        Assert.That(second.GetObjects(where => where.Assembly.Is(typeof(LeakAssert).Assembly, typeof(dotMemory).Assembly)).GroupByType(), Is.Empty);
        Assert.That(second.GroupByType().Where(type => type.TypeFullyQualifiedName.Contains("TypeFacts", StringComparison.Ordinal)), Is.Empty);
        Assert.That(first.ObjectsCount, Is.GreaterThan(1000));
    }

    [Test]
    public void Exclusively_retained_objects_are_those_that_nothing_else_holds()
    {
        Apart(() =>
        {
            var shared = new Item();
            Shelf.AddRange([shared, new Gift { Tag = new object[] { shared, new Item { Tag = new byte[1000] } } }]);
        });

        var retained = dotMemoryApi.GetSnapshot().GetObjects(where => where.Type.Is<Gift>()).GetExclusivelyRetainedObjects();

        Assert.That(retained.GroupByType().Select(type => (type.Type, type.ObjectsCount)), Is.EqualTo(new[] { (typeof(byte[]), 1), (typeof(object[]), 1), (typeof(Item), 1) }));
    }

    [Test]
    public void Leaked_on_event_handler_finds_the_subscribers_that_only_events_hold()
    {
        Apart(() =>
        {
            var (captured, held, source) = (new Item(), new Item(), new System.Collections.ObjectModel.ObservableCollection<int>());
            Shelf.AddRange([source, new Action(new Item().OnClosed), held]);
            Closed += new Item().OnClosed;
            Closed += held.OnClosed;
            source.CollectionChanged += (_, _) => captured.OnClosed();
        });
        Assert.That(Count(where => where.LeakedOnEventHandler() & where.Type.Is<Item>()), Is.EqualTo(2));

        Clear();
        Assert.That(Count(where => where.LeakedOnEventHandler() & where.Type.Is<Item>()), Is.Zero);
    }

    [Test]
    public void A_set_explains_why_its_objects_are_alive_and_does_not_hold_them()
    {
        Apart(() => Closed += new Item().OnClosed);
        Stock(2, () => new Item());
        var items = dotMemoryApi.GetSnapshot().GetObjects(where => where.Type.Is<Item>());

        Assert.That(items.Explain().Select(leak => (leak.Kind, leak.Count)), Is.EquivalentTo(new[] { (LeakKind.StaticEvent, 1), (LeakKind.StaticCollection, 2) }));
        Clear();
        Assert.That(items.Explain(), Is.Empty);
        Assert.That(items.ObjectsCount, Is.EqualTo(3));
    }

    [Test]
    public void A_snapshot_does_not_keep_a_collectible_assembly_loaded()
    {
        Snapshot? snapshot = null;
        LeakAssert.CollectedAfter(() =>
        {
            var type = AssemblyBuilder.DefineDynamicAssembly(new AssemblyName("Plugin"), AssemblyBuilderAccess.RunAndCollect).DefineDynamicModule("Plugin").DefineType("Plugins.Widget").CreateType();
            var widget = Activator.CreateInstance(type);
            snapshot = dotMemoryApi.GetSnapshot();
            GC.KeepAlive(widget);
            return type;
        });

        Assert.That(snapshot!.GetObjects(where => where.Namespace.Like("Plugins")).GroupByType().Single().TypeFullyQualifiedName, Is.EqualTo("Plugins.Widget"));
    }

    [Test]
    public void A_query_that_nothing_could_match_is_refused()
    {
        Assert.That(() => QueryBuilder.GetObjects(where => where.Type.Is<IPriced>()), Throws.ArgumentException.With.Message.Contain("where.Interface"));
        Assert.That(() => QueryBuilder.GetObjects(where => where.Type.Is<Stream>()), Throws.ArgumentException.With.Message.Contain("abstract"));
        Assert.That(() => QueryBuilder.GetObjects(where => where.Interface.Is<Item>()), Throws.ArgumentException.With.Message.Contain("where.Type"));
        Assert.That(() => QueryBuilder.GetObjects(where => where.Namespace.Like()), Throws.ArgumentException.With.Message.Contain("names nothing"));
    }

    [Test]
    public void An_async_check_is_refused_because_nothing_would_wait_for_it() =>
        Assert.That(() => dotMemory.Check(async _ => await Task.Yield()), Throws.ArgumentException.With.Message.Contain("The check is async"));

    [Test]
    public void Saved_data_lists_the_live_objects_and_says_where()
    {
        var (folder, output) = (Directory.CreateTempSubdirectory(), new List<string>());
        Stock(3, () => new Item());
        DotMemoryUnitTestOutput.SetOutputMethod(output.Add);
        dotMemoryApi.SaveCollectedData(folder.FullName);
        var file = folder.GetFiles().Single();
        var lines = File.ReadAllLines(file.FullName);
        folder.Delete(recursive: true);

        Assert.That(lines, Has.Member("3\t72\tShop.Tests.Item"));
        Assert.That(output.Single(), Does.EndWith(file.Name));
    }
}
