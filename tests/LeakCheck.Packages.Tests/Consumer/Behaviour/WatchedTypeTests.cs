using LeakCheck;

namespace Shop;

public interface IView;

public class View<T> : IView
{
    public View(bool leak)
    {
        if (leak)
            App.Settings.Changed += () => GC.KeepAlive(this);
    }
}

public sealed class ListView(bool leak) : View<int>(leak);

public sealed class Popup(bool leak) : View<string>(leak);

[TestClass, Alone]
public class WatchedTypeTests : Fixture
{
    // Passed, Failed
    // says: ListView is still alive: it is subscribed to Settings.Changed
    [Cases, Case(false), Case(true), DetectLeaks(typeof(IView))]
    public void An_instance_that_nobody_registered_is_found_by_its_interface(bool leak) => _ = new ListView(leak);

    // Passed, Failed
    // says: ListView is still alive
    [Cases, Case(false), Case(true), DetectLeaks(typeof(View<>))]
    public async Task An_instance_is_found_by_its_open_generic_base(bool leak)
    {
        var view = new ListView(leak);
        await Task.Yield();
        GC.KeepAlive(view);
    }

    // Failed, Failed
    // says: ListView is still alive
    // never says: objects are still alive
    [Cases, Case(1), Case(2), DetectLeaks(typeof(ListView))]
    public void Each_test_is_blamed_for_its_own_instance_alone(int generation)
    {
        _ = new ListView(leak: true);
        GC.Collect(generation, GCCollectionMode.Forced, blocking: true, compacting: true);
    }
}

internal static class Overlap
{
    private static readonly Barrier Both = new(2);

    public static void Meet()
    {
        if (!Both.SignalAndWait(TimeSpan.FromMinutes(10)))
            Assert.Fail("The tests did not run in parallel.");
    }
}

[TestClass]
public class WatchedAmongOthersTests : Fixture
{
    // Failed
    // says: cannot tell whether
    // says: other tests ran at the same time
    // says: event Changed
    [Test, DetectLeaks(typeof(Popup))]
    public void A_survivor_among_parallel_tests_is_not_blamed_on_this_one()
    {
        Overlap.Meet();
        Overlap.Meet();
    }
}

[TestClass]
public class WatchedNeighbourTests : Fixture
{
    // Passed
    [Test, DetectLeaks(typeof(Version[,]))]
    public void No_survivor_among_parallel_tests_is_a_pass()
    {
        Overlap.Meet();
        _ = new Popup(leak: true);
        Overlap.Meet();
    }
}
