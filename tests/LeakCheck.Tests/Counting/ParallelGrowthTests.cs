using System.Collections.Concurrent;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Counting;

/// <summary>
/// Growth beside other code that uses the same places. Where the order of events matters, the neighbour acts in the
/// pump, which runs before every look whether or not there were trips.
/// </summary>
[Category("Slow")]
public class ParallelGrowthTests
{
    private static readonly ConcurrentQueue<Page> Common = [];

    [TearDown]
    public void Empty() => Common.Clear();

    [Test]
    public void A_neighbour_that_drops_its_publisher_hides_no_leak([Values(12, 1800, 2300, 4000)] int dropAt)
    {
        var (publisher, trips) = (new Publisher(), 0);
        using var neighbour = new Anchor();
        Expect.Apart(() => neighbour.Held = Crowded(5000));

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(
            () =>
            {
                publisher.Changed += new Page().OnChanged;
                if (++trips == dropAt)
                    neighbour.Held = null;
            },
            Expect.AtOnce));
        Assert.That(leak.Count, Is.EqualTo(4088));
    }

    [Test]
    public void A_neighbour_that_takes_its_items_out_of_the_same_queue_hides_no_leak()
    {
        Expect.Leak(() => Check(dropAt: 1800));
        var doubt = Assert.Throws<InspectionException>(() => Check(dropAt: 3300));
        Assert.That(doubt.Message, Does.Contain("lost objects"));

        static void Check(int dropAt)
        {
            var trips = 0;
            Add(5000);
            LeakAssert.NoGrowth(
                () =>
                {
                    Add(1);
                    Take(++trips == dropAt ? 5000 : 0);
                },
                Expect.AtOnce);
        }
    }

    [Test]
    public void A_clean_trip_passes_beside_a_trickle_and_cannot_be_told_beside_more()
    {
        LeakAssert.NoGrowth(Clean, Expect.AtOnce with { Pump = () => Add(5) });

        var options = Expect.AtOnce with { Pump = () => Add(100) };
        var doubt = Assert.Throws<InspectionException>(() => LeakAssert.NoGrowth(Clean, options));
        Assert.That(doubt.Message, Does.Contain("while no trip runs").And.Contain("in parallel").And.Contain("Common"));
    }

    [Test]
    public void A_leak_fails_beside_a_neighbour_that_adds_or_takes_less([Values(-20, 20)] int change)
    {
        Add(5000);
        var leak = Expect.Leak(() => LeakAssert.NoGrowth(() => Add(1), Beside(change)));
        Assert.That(leak.Traces[0].BlamedReference, Does.EndWith("Common"));
    }

    [Test]
    public void A_leak_cannot_be_told_beside_a_neighbour_that_adds_or_takes_more([Values(-512, 512)] int change)
    {
        Add(50_000);
        Assert.Throws<InspectionException>(() => LeakAssert.NoGrowth(() => Add(1), Beside(change)));
    }

    [Test]
    public void A_thread_that_leaks_into_its_own_publisher_is_out_of_reach()
    {
        using var stop = new ManualResetEventSlim();
        var neighbour = new Thread(() => LeakUntil(stop));
        var publisher = new Publisher();
        neighbour.Start();
        try
        {
            LeakAssert.NoGrowth(Clean, Expect.AtOnce);
            Assert.That(Expect.Leak(() => LeakAssert.NoGrowth(Subscribe, Expect.AtOnce)).Count, Is.EqualTo(4088));
        }
        finally
        {
            stop.Set();
            neighbour.Join();
        }

        void Subscribe() => publisher.Changed += new Page().OnChanged;

        static void LeakUntil(ManualResetEventSlim stop)
        {
            var own = new Publisher();
            while (!stop.Wait(1))
                own.Changed += new Page().OnChanged;
        }
    }

    [Test]
    public async Task Checks_that_start_together_on_one_static_each_get_their_own_verdict()
    {
        var leaky = Task.Run(() => LeakAssert.NoGrowth(() => Add(1), Expect.AtOnce));
        var clean = Task.Run(() => LeakAssert.NoGrowth(Clean, Expect.AtOnce));
        var cleanAsync = LeakAssert.NoGrowthAsync(() => Task.Run(Clean), Expect.AtOnce);

        await Task.WhenAll(clean, cleanAsync);
        Assert.That((await Expect.LeakAsync(leaky)).Count, Is.EqualTo(4088));
    }

    [Test]
    public async Task Checks_that_wait_for_each_other_both_end()
    {
        using var started = new CountdownEvent(2);
        var (clean, leaky) = (Task.Run(() => Check(leaks: false)), Task.Run(() => Check(leaks: true)));

        await Task.WhenAny(clean);
        Assert.That((await Expect.LeakAsync(leaky)).TypeName, Is.EqualTo("Page"));
        await clean;

        void Check(bool leaks) => CheckOnceBothRun(started, leaks);
    }

    private static void CheckOnceBothRun(CountdownEvent started, bool leaks)
    {
        var (pages, trips) = (new List<Page>(), 0);
        LeakAssert.NoGrowth(
            () =>
            {
                if (++trips == 1)
                    started.Signal();
                started.Wait();
                if (leaks)
                    pages.Add(new Page());
            },
            Expect.AtOnce);
    }

    private static LeakOptions Beside(int change) => Expect.AtOnce with
    {
        Pump = () =>
        {
            Add(change);
            Take(-change);
        },
    };

    private static void Clean()
    {
        Add(1);
        Take(1);
    }

    private static void Add(int pages)
    {
        for (var i = 0; i < pages; i++)
            Common.Enqueue(new Page());
    }

    private static void Take(int pages)
    {
        for (var i = 0; i < pages; i++)
            Common.TryDequeue(out _);
    }

    private static Publisher Crowded(int handlers)
    {
        var publisher = new Publisher();
        for (var i = 0; i < handlers; i++)
            publisher.Changed += new Page().OnChanged;
        return publisher;
    }
}
