using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using System.Threading.Channels;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Counting;

/// <summary>Growth that brings no new object: a container of plain values, whose storage is enlarged only now and then.</summary>
[Category("Slow")]
public class GrowingValuesTests
{
    private static readonly LeakOptions Briefly = Expect.AtOnce with { MaxRoundTrips = 512 };

    private static readonly Dictionary<string, Func<Container>> Containers = new()
    {
        ["List<int>"] = () => Of(new List<int>(), list => list.Add(0), list => list.Clear()),
        ["List<long>"] = () => Of(new List<long>(100_000), list => list.Add(1), list => list.Clear()),
        ["Dictionary<Guid, DateTime>"] = () => Of(new Dictionary<Guid, DateTime>(), map => map[Guid.NewGuid()] = DateTime.UtcNow, map => map.Clear()),
        ["Dictionary<int, object>"] = () => Of(new Dictionary<int, object?>(), map => map[map.Count] = null, map => map.Clear()),
        ["HashSet<Guid>"] = () => Of(new HashSet<Guid>(), set => set.Add(Guid.NewGuid()), set => set.Clear()),
        ["Queue<int>"] = () => Of(new Queue<int>(), queue => queue.Enqueue(1), queue => queue.Dequeue()),
        ["Stack<int>"] = () => Of(new Stack<int>(), stack => stack.Push(1), stack => stack.Pop()),
        ["ConcurrentQueue<long>"] = () => Of(new ConcurrentQueue<long>(), queue => queue.Enqueue(1), queue => queue.TryDequeue(out _)),
        ["SortedList<int, int>"] = () => Of(new SortedList<int, int>(), list => list[list.Count] = 0, list => list.Clear()),
        ["PriorityQueue<int, int>"] = () => Of(new PriorityQueue<int, int>(), queue => queue.Enqueue(0, 0), queue => queue.Dequeue()),
        ["ArrayBufferWriter<byte>"] = () => Of(new ArrayBufferWriter<byte>(), writer => writer.Write<byte>([1]), writer => writer.ResetWrittenCount()),
        ["MemoryStream"] = () => Of(new MemoryStream(), stream => stream.WriteByte(1), stream => stream.SetLength(0)),
        ["StringBuilder"] = () => Of(new StringBuilder(), text => text.Append('x'), text => text.Clear()),
    };

    private static IEnumerable<string> Names => Containers.Keys;

    [TestCaseSource(nameof(Names))]
    public void It_fails_under_its_own_name_unless_each_trip_takes_out_what_it_put_in(string name)
    {
        var (value, add, remove) = Containers[name]();
        var holder = new Publisher { Kept = value };
        LeakAssert.NoGrowth(add + remove);

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(add, Briefly));

        Assert.That(leak.TypeName, Is.EqualTo(name), leak.ToString());
        Assert.That(leak.ToString(), Does.Contain("is growing with each round trip").And.Contain("Fix: remove what each trip adds"));
        GC.KeepAlive(holder);
    }

    [Test]
    public void The_line_that_adds_is_named_and_not_one_that_the_trip_never_comes_to()
    {
        var leak = Expect.Leak(() => LeakAssert.NoGrowth(new Gauge().Sample, Briefly));

        Assert.That(leak.Advice, Does.Match(@"call to Add is at GrowingValuesTests.cs:\d+, in \S*Gauge.Sample\."));
    }

    [Test]
    public void A_list_that_is_cleared_before_each_add_passes() => LeakAssert.NoGrowth(new Gauge().Replace);

    /// <summary>Their filling is read from private fields of the runtime. One check serves for all of them.</summary>
    [Test]
    [Category("Verdict")]
    public void Every_kind_is_measured_on_this_runtime()
    {
        var containers = Containers.Values.Select(make => make()).Append(ChannelOf(0, singleReader: true)).ToList();
        var table = new ConcurrentDictionary<Guid, int>(Enumerable.Range(0, 100).ToDictionary(_ => Guid.NewGuid()));
        LeakAssert.NoGrowth(() =>
        {
            containers.ForEach(container => (container.Add + container.Remove)());
            table.TryRemove(table.Keys.First(), out _);
            table[Guid.NewGuid()] = 0;
        });

        Assert.That(Growing(containers), Is.EquivalentTo(Names.Append("SingleProducerSingleConsumerQueue<int>")));
    }

    /// <summary>A queue grows by segments, and where a round ends within one depends on how many items it began with.</summary>
    [Test]
    public void A_channel_that_nobody_reads_fails_however_full_it_began(
        [Values] bool singleReader,
        [Values(0, 5, 24, 100)] int items)
    {
        List<Container> channels = [ChannelOf(0, singleReader), ChannelOf(1L, singleReader)];
        channels.Add(ChannelOf(new Page(), singleReader));
        for (var i = 0; i < items; i++)
            channels.ForEach(channel => channel.Add());

        LeakAssert.NoGrowth(() => channels.ForEach(channel => (channel.Add + channel.Remove)()));
        Assert.That(Growing(channels), Has.Count.EqualTo(3).And.All.Contain("Queue<"));
    }

    [Test]
    public void The_text_names_the_member_that_holds_the_container()
    {
        var log = new Log();
        Diagnosis.Failures.AssertText(Expect.Leak(() => LeakAssert.NoGrowth(() => log.Seen.Add(log.Seen.Count), Briefly)).ToString(), """
            List<int> is growing with each round trip (4 B a trip over 504 trips): it is in GrowingValuesTests.Log.Seen.

              the test's variable `log`   GrowingValuesTests.Log
              └─ property Seen            List<int> (keeps # alive) ← cut here, at GrowingValuesTests.cs:#

            Fix: remove what each trip adds to GrowingValuesTests.Log.Seen, or give it a limit.
                 The call to Add is at GrowingValuesTests.cs:#,
                 in GrowingValuesTests.The_text_names_the_member_that_holds_the_container.
            Leak c3311cd2
            """);
    }

    [Test]
    public void A_buffer_of_a_fixed_size_passes_while_it_fills_and_one_that_is_doubled_fails()
    {
        var (ring, doubled, next) = (new long[100_000], new long[4], 0);
        LeakAssert.NoGrowth(() => ring[next++ % ring.Length] = -1, Briefly);

        next = 0;
        var leak = Expect.Leak(() => LeakAssert.NoGrowth(
            () =>
            {
                if (next == doubled.Length)
                    Array.Resize(ref doubled, next * 2);
                doubled[next++] = -1;
            },
            Briefly));
        Assert.That(leak.TypeName, Is.EqualTo("long[]"));
    }

    /// <summary>The types that a check blames when each trip adds to every container.</summary>
    private static List<string> Growing(List<Container> containers)
    {
        void Trip() => containers.ForEach(container => container.Add());
        var failure = Assert.Throws<LeakException>(() => LeakAssert.NoGrowth(Trip, Briefly))!;
        return [.. failure.Leaks.Select(leak => leak.TypeName)];
    }

    private static Container ChannelOf<T>(T item, bool singleReader) => Of(
        Channel.CreateUnbounded<T>(new() { SingleReader = singleReader }),
        channel => channel.Writer.TryWrite(item),
        channel => channel.Reader.TryRead(out _));

    private static Container Of<T>(T value, Action<T> add, Action<T> remove)
        where T : class => new(value, () => add(value), () => remove(value));

    private sealed record Container(object Value, Action Add, Action Remove);

    private sealed class Log
    {
        public List<int> Seen { get; } = [];
    }

    private sealed class Gauge
    {
        private readonly List<int> samples = [];

        public void Sample() => samples.Add(1);

        public void Replace()
        {
            samples.Clear();
            samples.Add(1);
        }
    }
}
