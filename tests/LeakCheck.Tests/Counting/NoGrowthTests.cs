using System.Buffers;
using System.Collections.Concurrent;
using System.Globalization;
using System.Runtime.CompilerServices;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Counting;

[Category("Slow")]
public class NoGrowthTests
{
    private static readonly LeakOptions Briefly = Expect.AtOnce with { MaxRoundTrips = 64 };

    [Test]
    public void One_more_handler_for_each_trip_fails_with_its_trace_and_its_growth()
    {
        var publisher = new Publisher();

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(() => publisher.Changed += new Page().OnChanged, Expect.AtOnce));

        Assert.That(leak.ToString(), Does.Match(
            @"^4,088 Page objects are piling up, 1 more with each round trip \(\d+ B a trip over 4,088 trips\)\.\n"
            + "For each, it is subscribed to Publisher.Changed"));
        Assert.That(leak.Kind, Is.EqualTo(LeakKind.InstanceEvent));
    }

    [Test]
    [Category("Verdict")]
    public void A_handler_that_is_removed_again_passes_without_using_all_the_trips()
    {
        var (publisher, trips) = (new Publisher(), 0);
        LeakAssert.NoGrowth(() =>
        {
            var page = new Page();
            publisher.Changed += page.OnChanged;
            publisher.Changed -= page.OnChanged;
            trips++;
        });
        Assert.That(trips, Is.InRange(32, 4095));
    }

    [Test]
    public void The_same_subscriber_again_and_again_fails()
    {
        var (publisher, page) = (new Publisher(), new Page());
        Assert.That(Expect.Leak(() => LeakAssert.NoGrowth(() => publisher.Changed += page.OnChanged, Briefly)).Traces[0].BlamedReference, Is.EqualTo("Publisher.Changed"));
    }

    [Test]
    public void The_same_delegate_again_and_again_fails()
    {
        var (publisher, handler) = (new Publisher(), new EventHandler(new Page().OnChanged));
        Assert.That(Expect.Leak(() => LeakAssert.NoGrowth(() => publisher.Changed += handler, Briefly)).ToString(), Does.Contain("list of handlers of Publisher.Changed").And.Contain("The += is at NoGrowthTests.cs"));
    }

    [Test]
    public void Linked_lists_and_timers_that_grow_fail()
    {
        var (page, list) = (new Page(), new LinkedList<Page>());
        Assert.That(Expect.Leak(() => LeakAssert.NoGrowth(() => page = new Page { Content = page }, Briefly)).TypeName, Is.EqualTo("Page"));
        Assert.That(Expect.Leak(() => LeakAssert.NoGrowth(() => list.AddLast(new Page()), Briefly)).TypeName, Is.EqualTo("Page"));

        using var cancel = new CancellationTokenSource();
        var leaks = Assert.Throws<LeakException>(() => LeakAssert.NoGrowth(() => _ = new Page().WaitAsync(Task.Delay(TimeSpan.FromHours(1), cancel.Token)), Briefly))!.Leaks;
        cancel.Cancel();
        Assert.That(leaks.Select(leak => leak.Kind), Has.Member(LeakKind.PendingTask));
    }

    [Test]
    [MethodImpl(MethodImplOptions.NoOptimization)]
    public void A_temporary_that_keeps_the_end_of_a_chain_is_no_second_holder()
    {
        var (page, other) = (new Page(), new Page());

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(() => page = new Page { Content = page }, Briefly));

        Assert.That(leak.Traces.Select(trace => trace.BlamedReference), Is.EqualTo(["Page.Content"]));
        GC.KeepAlive(other);
    }

    [Test]
    [MethodImpl(MethodImplOptions.NoOptimization)]
    public void A_temporary_does_not_keep_a_known_chain_from_passing()
    {
        var (page, other) = (new Page(), new Page());
        void Trip() => page = new Page { Content = page };

        LeakAssert.NoGrowth(Trip, Briefly with { KnownLeaks = [new KnownLeak("Page.Content", "staged")] });

        var another = Briefly with { KnownLeaks = [new KnownLeak("Publisher.Changed", "staged")] };
        Assert.That(Expect.Leak(() => LeakAssert.NoGrowth(Trip, another)).IsKnown, Is.False);
        GC.KeepAlive(other);
    }

    [TestCase(10)]
    [TestCase(1000)]
    public void A_bounded_cache_passes_and_the_same_cache_without_its_bound_fails(int capacity)
    {
        LeakAssert.NoGrowth(new Cache(capacity).Trip);

        var leaks = Assert.Throws<LeakException>(() => LeakAssert.NoGrowth(new Cache(int.MaxValue).Trip, Briefly))!.Leaks;
        Assert.That(leaks.Select(leak => leak.Traces[0].BlamedReference), Is.EqualTo(new[] { "NoGrowthTests.Cache.entries", "NoGrowthTests.Cache.order" }), string.Join("\n", leaks));
    }

    [Test]
    [Category("Verdict")]
    public void A_pool_and_lazy_initialization_pass()
    {
        var (pool, late, trips) = (new ConcurrentBag<Page>(), new Lazy<Page[]>(() => [.. Enumerable.Range(0, 500).Select(_ => new Page())]), 0);
        LeakAssert.NoGrowth(() =>
        {
            pool.Add(pool.TryTake(out var page) ? page : new Page());
            ArrayPool<byte>.Shared.Return(ArrayPool<byte>.Shared.Rent(16 << (trips % 12)));
            if (++trips > 12)
                GC.KeepAlive(late.Value);
        });
        Assert.That(late.IsValueCreated);
    }

    [Test]
    [Category("Verdict")]
    public void What_the_runner_keeps_about_the_test_passes() => LeakAssert.NoGrowth(() =>
    {
        TestContext.Out.WriteLine("A line of output that the runner keeps until the test has ended.");
        Assert.That(new Page().Changes, Is.Zero);
    }, Briefly);

    [Test]
    public void Work_that_each_trip_leaves_in_flight_passes_once_it_has_ended() =>
        LeakAssert.NoGrowth(() => _ = new Page().WaitAsync(Task.Delay(500)), Expect.Patiently with { MaxRoundTrips = 64 });

    [Test]
    public void A_known_leak_passes_and_another_beside_it_fails()
    {
        var (publisher, list) = (new Publisher(), new List<Page>());
        var options = Briefly with { KnownLeaks = [new KnownLeak("Publisher.Changed", "staged")] };
        LeakAssert.NoGrowth(() => publisher.Changed += new Page().OnChanged, options);

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(
            () =>
            {
                publisher.Changed += new Page().OnChanged;
                list.Add(new Page());
            },
            options));
        Assert.That(leak.Kind, Is.Not.EqualTo(LeakKind.InstanceEvent));
    }

    [Test]
    public void A_known_event_does_not_hide_another_event_of_the_same_subscribers()
    {
        var (publisher, bell) = (new Publisher(), new Bell());
        var leak = Expect.Leak(() => LeakAssert.NoGrowth(
            () =>
            {
                publisher.Changed += new Page().OnChanged;
                bell.Rang += new Page().OnChanged;
            },
            Briefly with { KnownLeaks = [new KnownLeak("Publisher.Changed", "staged")] }));
        Assert.That(leak.Traces[0].BlamedReference, Is.EqualTo("NoGrowthTests.Bell.Rang"));
    }

    [Test]
    public void The_publisher_that_grows_is_traced_and_not_a_fuller_one_of_its_type()
    {
        using var anchor = new Anchor();
        Expect.Apart(() =>
        {
            var old = new Publisher();
            for (var i = 0; i < 500; i++)
                old.Changed += new Page().OnChanged;
            anchor.Held = old;
        });
        var growing = new Publisher();

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(() => growing.Changed += new Page().OnChanged, Briefly));

        Assert.That(leak.ToString(), Does.Match("a variable of the test|the test's variable `growing`").And.Not.Contain("Anchor").And.Not.Contain("AllCollected"));
    }

    [Test]
    public void A_linked_source_for_each_trip_is_named_as_one()
    {
        using var lifetime = new CancellationTokenSource();
        LeakAssert.NoGrowth(() => CancellationTokenSource.CreateLinkedTokenSource(lifetime.Token).Dispose());

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(() => CancellationTokenSource.CreateLinkedTokenSource(lifetime.Token), Briefly));

        Assert.That(leak.Kind, Is.EqualTo(LeakKind.CancellationRegistration), leak.ToString());
        Assert.That(leak.Traces[0].Advice, Does.Contain("linked"));
    }

    [Test]
    public void Bad_input_is_refused_and_an_exception_from_the_trip_arrives_unchanged()
    {
        var thrown = new FormatException();
        Assert.That(() => LeakAssert.NoGrowth(() => throw thrown), Throws.Exception.SameAs(thrown));
        Assert.That(() => LeakAssert.NoGrowth(null!), Throws.ArgumentNullException);
        Assert.That(() => LeakAssert.NoGrowth(async () => await Task.Yield()), Throws.ArgumentException.With.Message.Contain("async"));
        Assert.That(() => new LeakOptions { MaxRoundTrips = 3 }, Throws.TypeOf<ArgumentOutOfRangeException>());
    }

    private sealed class Bell
    {
        public event EventHandler? Rang;

        public void Ring() => Rang?.Invoke(this, EventArgs.Empty);
    }

    private sealed class Cache(int capacity)
    {
        private readonly Dictionary<string, Page> entries = [];
        private readonly Queue<string> order = [];
        private int next;

        public void Trip()
        {
            var key = (next++).ToString(CultureInfo.InvariantCulture);
            entries[key] = new Page();
            order.Enqueue(key);
            if (order.Count > capacity)
                entries.Remove(order.Dequeue());
        }
    }
}
