using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using System.Threading.Channels;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Counting;

/// <summary>Growth that brings no new object: a container of plain values, whose storage is enlarged only now and then.</summary>
[Category("Verdict")]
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

    /// <summary>A queue grows by segments, and where a round ends within one depends on how many items it began with.</summary>
    [Test]
    public void A_channel_that_nobody_reads_fails_however_full_it_began([Values] bool singleReader, [Values(0, 5, 24, 100)] int items)
    {
        Check(0);
        Check(1);
        Check(new Page());

        void Check<T>(T item)
        {
            var channel = Channel.CreateUnbounded<T>(new() { SingleReader = singleReader });
            for (var i = 0; i < items; i++)
                channel.Writer.TryWrite(item);

            LeakAssert.NoGrowth(() => Assert.That(channel.Writer.TryWrite(item) && channel.Reader.TryRead(out _)));
            Assert.That(Expect.Leak(() => LeakAssert.NoGrowth(() => channel.Writer.TryWrite(item), Briefly)).TypeName, Does.Contain("Queue<"));
        }
    }

    [Test]
    public void The_text_names_the_member_that_holds_the_container()
    {
        var log = new Log();
        Diagnosis.Failures.AssertText(Expect.Leak(() => LeakAssert.NoGrowth(() => log.Seen.Add(log.Seen.Count), Briefly)).ToString(), """
            List<int> is growing with each round trip (4 B a trip over 504 trips): it is in GrowingValuesTests.Log.Seen.

              the test's variable `log`   GrowingValuesTests.Log
              └─ property Seen            List<int> (keeps # alive) ← cut here

            Fix: remove what each trip adds to GrowingValuesTests.Log.Seen, or give it a limit.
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

    private static Container Of<T>(T value, Action<T> add, Action<T> remove)
        where T : class => new(value, () => add(value), () => remove(value));

    private sealed record Container(object Value, Action Add, Action Remove);

    private sealed class Log
    {
        public List<int> Seen { get; } = [];
    }
}
