using System.Collections.Concurrent;
using LeakCheck.Counting;
using LeakCheck.Model;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Counting;

/// <summary>Each reason for which growth passes, from either side of its edge.</summary>
[Category("Slow")]
public class GrowthExemptionTests
{
    [Test]
    public void A_list_of_recent_items_passes_and_its_overflow_fails([Values(1, 20, 100, 700, 2048, 3000)] int size)
    {
        LeakAssert.NoGrowth(new History(Math.Min(size, 2048), keepsOverflow: false).Add, Expect.AtOnce);

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(new History(size, keepsOverflow: true).Add, Expect.AtOnce));
        Assert.That(leak.Traces[0].BlamedReference, Does.EndWith("History.overflow"));
    }

    [Test]
    public void Overflow_that_begins_in_the_last_round_cannot_be_told_until_more_trips_are_allowed()
    {
        var doubt = Assert.Throws<InspectionException>(() => Check(Expect.AtOnce));
        Assert.That(doubt.Message, Does.Contain("Raise LeakOptions.MaxRoundTrips").And.Contain("overflow"));

        Expect.Leak(() => Check(Expect.AtOnce with { MaxRoundTrips = 8192 }));

        static void Check(LeakOptions options) => LeakAssert.NoGrowth(new History(3688, true).Add, options);
    }

    [Test]
    public void Growth_without_any_earlier_sign_fails_if_it_begins_within_half_of_the_trips()
    {
        Expect.Leak(() => LeakAssert.NoGrowth(From(2000), Expect.AtOnce));

        // Between these two it is found only if something else in the process has changed, which brings on the trial.
        LeakAssert.NoGrowth(From(4096), Expect.AtOnce);

        static Action From(int start) => Keep(trip => trip > start);
    }

    [Test]
    public void Sparse_growth_fails([Values(3, 20, 128)] int period)
    {
        var leak = Expect.Leak(() => LeakAssert.NoGrowth(Keep(trip => trip % period == 0), Expect.AtOnce));
        Assert.That(leak.ToString(), Does.Match(@"Page objects are piling up, 1 more with every [\d.]+ round trips"));
    }

    [Test]
    public void Growth_that_is_too_sparse_passes_unless_it_is_heavy()
    {
        LeakAssert.NoGrowth(Keep(trip => trip % 300 == 0), Expect.AtOnce);
        Expect.Leak(() => LeakAssert.NoGrowth(Keep(trip => trip % 300 == 0, bytes: 10_000), Expect.AtOnce));
    }

    [Test]
    public void Trips_that_keep_megabytes_fail_before_memory_runs_out_and_trips_that_drop_them_pass()
    {
        const int Bytes = 4 << 20;
        var options = Expect.AtOnce with { MaxRoundTrips = 256 };
        LeakAssert.NoGrowth(() => GC.KeepAlive(GC.AllocateUninitializedArray<byte>(Bytes)), options);

        var kept = new List<Page>();
        var leak = Expect.Leak(() => LeakAssert.NoGrowth(
            () =>
            {
                Assert.That(kept, Has.Count.LessThan(200), "The trips went on long after 256 MB.");
                kept.Add(new Page { Content = GC.AllocateUninitializedArray<byte>(Bytes) });
            },
            options));

        Assert.That(leak.TypeName, Is.EqualTo("Page"));
    }

    [Test]
    public void A_buffer_that_is_flushed_passes([Values(10, 79, 100, 128, 500, 1000, 2000)] int size)
    {
        var buffer = new List<Page>();
        Assert.DoesNotThrow(() => LeakAssert.NoGrowth(
            () =>
            {
                buffer.Add(new Page());
                if (buffer.Count == size)
                    buffer.Clear();
            },
            Expect.AtOnce));
    }

    [Test]
    public void A_buffer_of_which_each_flush_leaves_some_fails()
    {
        var (buffer, trips) = (new List<Page>(), 0);
        Expect.Leak(() => LeakAssert.NoGrowth(
            () =>
            {
                buffer.Add(new Page());
                if (++trips % 100 == 0)
                    buffer.RemoveRange(0, 70);
            },
            Expect.AtOnce));
    }

    [Test]
    public void A_cache_that_has_met_most_of_its_keys_passes_and_one_with_endless_keys_fails()
    {
        LeakAssert.NoGrowth(Remember(keys: 1000), Expect.AtOnce);
        Expect.Leak(() => LeakAssert.NoGrowth(Remember(keys: int.MaxValue), Expect.AtOnce));

        static Action Remember(int keys)
        {
            var (cache, random) = (new ConcurrentDictionary<int, Page>(), new Random(1));
            return () => cache.GetOrAdd(random.Next(keys), _ => new Page());
        }
    }

    [Test]
    public void Strings_that_vary_in_length_pass_and_one_that_only_lengthens_fails()
    {
        var (lines, random, text) = (new string[500], new Random(1), "");
        LeakAssert.NoGrowth(() => lines[random.Next(lines.Length)] = new string('x', random.Next(200)), Expect.AtOnce);

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(() => text += "x", Expect.AtOnce));
        Assert.That(leak.TypeName, Is.EqualTo("string"));
    }

    [Test]
    public void Work_in_flight_passes_and_what_it_leaves_behind_fails([Values(1, 100)] int milliseconds)
    {
        var (publisher, options) = (new Publisher(), new LeakOptions { Timeout = TimeSpan.FromSeconds(3) });
        LeakAssert.NoGrowth(() => _ = OpenLater(closes: true), options);

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(() => _ = OpenLater(closes: false), options));
        Assert.That(leak.Traces[0].BlamedReference, Is.EqualTo("Publisher.Changed"));

        async Task OpenLater(bool closes)
        {
            await Task.Delay(milliseconds).ConfigureAwait(false);
            var page = new Page();
            publisher.Changed += page.OnChanged;
            if (closes)
                publisher.Changed -= page.OnChanged;
        }
    }

    [Test]
    public void A_worker_that_drains_its_queue_passes_and_one_that_keeps_the_items_in_a_variable_fails()
    {
        FeedWorker(queue => Drain(queue, keeps: false));
        Assert.That(Expect.Leak(() => FeedWorker(queue => Drain(queue, keeps: true))).TypeName, Is.EqualTo("Page"));
    }

    [Test]
    public void The_same_variable_passes_on_a_thread_where_the_runner_called_the_code() =>
        Assert.DoesNotThrow(() => FeedWorker(queue => Assert.DoesNotThrow(() => Drain(queue, keeps: true))));

    [Test]
    public void Growth_whose_explanation_is_empty_or_fails_is_still_a_leak()
    {
        var growth = new HeapQuery(Question.Growth, []) { Trips = 56 };

        var empty = GrowthVerdict.Explain(growth, _ => new Answer(AnswerStatus.Answered)).Single();
        var failed = GrowthVerdict.Explain(growth, _ => throw new InspectionException("It ended.")).Single();

        Assert.That(empty.IsKnown || failed.IsKnown, Is.False);
        Assert.That(empty.ToString(), Does.StartWith("The heap is growing with each round trip (over 56 trips)"));
        Assert.That(failed.ToString(), Does.Contain("There is no trace. It ended."));
    }

    private static void FeedWorker(Action<BlockingCollection<Page>> work)
    {
        using var queue = new BlockingCollection<Page>();
        var worker = new Thread(() => work(queue));
        worker.Start();
        try
        {
            LeakAssert.NoGrowth(() => queue.Add(new Page()));
        }
        finally
        {
            queue.CompleteAdding();
            worker.Join();
        }
    }

    private static void Drain(BlockingCollection<Page> queue, bool keeps)
    {
        var seen = new List<Page>();
        foreach (var page in queue.GetConsumingEnumerable().Where(_ => keeps))
            seen.Add(page);
        GC.KeepAlive(seen);
    }

    private static Action Keep(Func<int, bool> isKept, int bytes = 0)
    {
        var (kept, trips) = (new List<Page>(), 0);
        return () =>
        {
            if (isKept(++trips))
                kept.Add(new Page { Content = bytes == 0 ? null : new byte[bytes] });
        };
    }

    private sealed class History(int size, bool keepsOverflow)
    {
        private readonly Queue<Page> recent = [];
        private readonly List<Page> overflow = [];

        public void Add()
        {
            recent.Enqueue(new Page());
            if (recent.Count <= size)
                return;

            var oldest = recent.Dequeue();
            if (keepsOverflow)
                overflow.Add(oldest);
        }
    }
}
