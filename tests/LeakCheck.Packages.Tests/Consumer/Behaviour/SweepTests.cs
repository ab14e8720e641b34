using LeakCheck;

namespace Shop;

public sealed class Poller : IDisposable
{
    private static readonly List<Poller> Closed = [];

    private readonly System.Timers.Timer timer = new(TimeSpan.FromHours(1));
    private bool disposed;

    public Poller()
    {
        timer.Elapsed += (_, _) => GC.KeepAlive(disposed);
        timer.Start();
    }

    public void Archive() => Closed.Add(this);

    public void Dispose()
    {
        disposed = true;
        timer.Dispose();
    }
}

[TestClass, Alone, SweepForLeaks]
public class SweepTests : Fixture
{
    private Poller? poller;

    // Passed, Failed
    // says: Editor is still alive: it is subscribed to Settings.Changed
    // never says: holders
    [Cases, Case(false), Case(true)]
    public async Task A_sweep_finds_a_subscriber_that_nobody_named(bool leak)
    {
        var editor = new Editor();
        await Task.Yield();
        if (!leak)
            editor.Close();
    }

    // Passed, Failed
    // says: Poller is disposed but still alive
    [Cases, Case(false), Case(true)]
    public void A_sweep_finds_a_disposed_object_unless_only_the_fixture_has_it(bool leak)
    {
        poller = new Poller();
        poller.Dispose();
        if (leak)
            poller.Archive();
    }
}

/// <summary>Makes two tests overlap while one leaks. That fails the whole run, so only a run of these two asks for it.</summary>
internal static class Shift
{
    private static readonly Barrier Both = new(2);

    public static void Work(bool leak)
    {
        if (Environment.GetEnvironmentVariable("SHOP_SHIFTS") is null && !Environment.CommandLine.Contains("ShiftTests"))
            return;

        Both.SignalAndWait(TimeSpan.FromMinutes(10));
        if (leak)
            _ = new Editor();
        Both.SignalAndWait(TimeSpan.FromMinutes(10));
    }
}

[TestClass, SweepForLeaks]
public class EarlyShiftTests : Fixture
{
    // Passed
    [Test]
    public void One_of_two_overlapping_tests_leaks() => Shift.Work(leak: true);
}

[TestClass, SweepForLeaks]
public class LateShiftTests : Fixture
{
    // Passed
    [Test]
    public void The_other_overlapping_test_is_clean() => Shift.Work(leak: false);
}
