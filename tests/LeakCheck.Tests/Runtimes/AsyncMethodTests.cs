using System.Threading.Channels;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Runtimes;

/// <summary>
/// A waiting method is a state machine, or with runtime-async a continuation that the runtime lays out. No verdict or
/// signature shows which.
/// </summary>
[Category("Verdict")]
public class AsyncMethodTests
{
    private static readonly TimeSpan Long = TimeSpan.FromHours(1);
    private static Channel<int> feed = null!;
    private static SemaphoreSlim gate = null!;
    private static TaskCompletionSource signal = null!;

    private static readonly Dictionary<string, Func<Reader, Task>> Waits = new()
    {
        [nameof(Reader.ReadAsync)] = reader => reader.ReadAsync(),
        [nameof(Reader.ReadAllAsync)] = reader => reader.ReadAllAsync(),
        [nameof(Reader.EnterAsync)] = reader => reader.EnterAsync(),
        [nameof(Reader.AwaitSignalAsync)] = reader => reader.AwaitSignalAsync(),
        [nameof(Reader.AwaitHelperAsync)] = reader => reader.AwaitHelperAsync(),
        [nameof(Reader.AwaitAllAsync)] = reader => reader.AwaitAllAsync(),
        [nameof(Reader.PollAsync)] = reader => reader.PollAsync(),
    };

    [SetUp]
    public void Reset() => (feed, gate, signal) = (Channel.CreateUnbounded<int>(), new(0), new());

    [TestCase(nameof(Reader.ReadAsync), "3a133ad4")]
    [TestCase(nameof(Reader.ReadAllAsync), "d13ce45b")]
    [TestCase(nameof(Reader.EnterAsync), "29829bcb")]
    [TestCase(nameof(Reader.AwaitSignalAsync), "4ce2b25d")]
    [TestCase(nameof(Reader.AwaitHelperAsync), "c69fbb69")]
    [TestCase(nameof(Reader.AwaitAllAsync), "f39ad6ae")]
    [TestCase(nameof(Reader.PollAsync), "652f29b2")]
    public void A_waiting_method_holds_its_object_until_it_ends(string method, string signature)
    {
        var reader = new Reader();
        Expect.Apart(() => Waits[method](reader));
        var leak = Expect.Leak(() => LeakAssert.Collected(reader, Expect.AtOnce));
        EndEveryWait();

        Assert.That(leak.Kind, Is.EqualTo(LeakKind.PendingTask), leak.ToString());
        Assert.That(leak.Traces, Has.Count.EqualTo(1), leak.ToString());
        Assert.That(leak.ToString(), Does.Contain($"Reader.{method}, which is still waiting at an await"));
        Assert.That(leak.Traces[0].Steps[^1].Description, Is.EqualTo("`this`"), leak.ToString());
        Assert.That(leak.Signature, Is.EqualTo(signature), leak.ToString());
        LeakAssert.Collected(reader, Expect.Patiently);
    }

    [TestCase(false)]
    [TestCase(true)]
    public Task A_test_that_has_awaited_does_not_hold_its_variable(bool leaks) => Judge(leaks, async anchor =>
    {
        var page = new Page();
        anchor(page);
        await Task.Delay(5);
        await LeakAssert.CollectedAsync(page, Expect.AtOnce);
        page.Content = null;
    });

    [TestCase(false)]
    [TestCase(true)]
    public Task A_test_that_waits_for_its_helper_does_not_hold_its_variable(bool leaks) => Judge(leaks, async anchor =>
    {
        var page = new Page();
        anchor(page);
        await CheckLater(page);
        page.Content = null;
    });

    [TestCase(false)]
    [TestCase(true)]
    public Task A_test_that_waits_for_a_task_does_not_hold_its_variable(bool leaks) => Judge(leaks, async anchor =>
    {
        var page = new Page();
        anchor(page);
        await Task.WhenAll(CheckLater(page), Task.Delay(1));
        page.Content = null;
    });

    [TestCase(false)]
    [TestCase(true)]
    public Task A_waiting_test_still_holds_the_publisher_in_its_variable(bool leaks) => Judge(leaks, async _ =>
    {
        var (page, publisher) = (new Page(), new Publisher());
        publisher.Kept = leaks ? page : null;
        await CheckLater(page);
        publisher.Raise();
    });

    [TestCase(false)]
    [TestCase(true)]
    public Task A_method_that_has_finished_holds_nothing(bool leaks) => Judge(leaks, async anchor =>
    {
        var page = new Page();
        anchor(page);
        await page.WaitAsync(Task.Delay(5));
        await LeakAssert.CollectedAsync(page, leaks ? Expect.AtOnce : Expect.Patiently);
    });

    [TestCase(false)]
    [TestCase(true)]
    public Task A_publisher_counts_only_until_its_block_ends(bool leaks) => Judge(leaks, async _ =>
    {
        var page = new Page();
        {
            var publisher = new Publisher { Kept = page };
            await (leaks ? CheckLater(page) : Task.Delay(1));

            // Without a loop, an optimizing compiler would give the variable no place and no scope.
            for (var i = 0; i < 2; i++)
                publisher.Raise();
        }

        await CheckLater(page);
    });

    [TestCase(false)]
    [TestCase(true)]
    public Task A_publisher_counts_only_until_its_variable_is_cleared(bool leaks) => Judge(leaks, async _ =>
    {
        var page = new Page();
        var publisher = new Publisher { Kept = page };
        await Task.Delay(5);
        publisher.Raise();
        publisher = leaks ? publisher : null;
        LeakAssert.Collected(page, Expect.AtOnce);
        GC.KeepAlive(publisher);
    });

    [Test]
    public async Task Work_in_flight_is_waited_for()
    {
        var page = new Page();
        _ = page.WaitAsync(Task.Delay(150));
        await LeakAssert.CollectedAsync(page, Expect.Patiently);
    }

    [TestCase(false)]
    [TestCase(true)]
    public void A_thread_that_joins_the_checking_thread_is_the_test(bool leaks)
    {
        var (page, failure) = (new Page(), default(LeakException));
        using var anchor = new Anchor(leaks ? page : null);
        var thread = new Thread(() =>
        {
            try
            {
                LeakAssert.Collected(page, leaks ? Expect.AtOnce : Expect.Patiently);
            }
            catch (LeakException exception)
            {
                failure = exception;
            }
        });
        thread.Start();
        thread.Join();

        Assert.That(failure, leaks ? Is.Not.Null : Is.Null);
    }

    private static void EndEveryWait()
    {
        feed.Writer.TryWrite(1);
        feed.Writer.Complete();
        gate.Release();
        signal.SetResult();
    }

    private static async Task Judge(bool leaks, Func<Action<Page>, Task> test)
    {
        using var anchor = new Anchor();
        var run = test(page => anchor.Held = leaks ? page : null);
        await (leaks ? Expect.LeakAsync(run) : run);
    }

    private static async Task CheckLater(Page page)
    {
        await Task.Delay(5);
        LeakAssert.Collected(page, new LeakOptions { Timeout = TimeSpan.FromMilliseconds(300) });
    }

    private sealed class Reader
    {
        private int count;

        public async Task ReadAsync()
        {
            await feed.Reader.ReadAsync();
            count++;
        }

        public async Task ReadAllAsync()
        {
            await foreach (var number in feed.Reader.ReadAllAsync())
                count += number;
        }

        public async Task EnterAsync()
        {
            await gate.WaitAsync(Long);
            count++;
        }

        public async Task AwaitSignalAsync()
        {
            await signal.Task;
            count++;
        }

        public async Task AwaitHelperAsync()
        {
            await Helper();
            count++;
        }

        public async Task AwaitAllAsync()
        {
            await Task.WhenAll(signal.Task, Task.CompletedTask);
            count++;
        }

        public async Task PollAsync()
        {
            while (!signal.Task.IsCompleted)
                await Task.WhenAny(signal.Task, Task.Delay(Long));
            count++;
        }

        private static async Task Helper()
        {
            await signal.Task;
            await Task.Yield();
        }
    }
}
