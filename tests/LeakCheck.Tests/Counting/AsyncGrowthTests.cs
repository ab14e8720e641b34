using System.Runtime.CompilerServices;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Tests.Counting;

[Category("Slow")]
public class AsyncGrowthTests
{
    private static readonly LeakOptions Briefly = Expect.AtOnce with { MaxRoundTrips = 64 };

    private static readonly Dictionary<string, Action<Shell>> Forms = new()
    {
        ["Task"] = shell => LeakAssert.NoGrowth(() => shell.OpenAsync(), Briefly),
        ["Task<T>"] = shell => LeakAssert.NoGrowth(() => shell.CountAsync().AsTask(), Briefly),
        ["ValueTask"] = shell => LeakAssert.NoGrowth(() => new ValueTask(shell.OpenAsync()), Briefly),
        ["ValueTask<T>"] = shell => LeakAssert.NoGrowth(shell.CountAsync, Briefly),
        ["method group"] = shell => LeakAssert.NoGrowth(shell.OpenAsync, Briefly),
        ["configured"] = shell => LeakAssert.NoGrowth(() => shell.OpenAsync().ConfigureAwait(false), Briefly),
        ["task of a task"] = shell => LeakAssert.NoGrowth(() => Task.FromResult(shell.OpenAsync()), Briefly),
    };

    private static IEnumerable<string> Names => Forms.Keys;

    [TestCaseSource(nameof(Names))]
    public void A_returned_task_is_waited_for_and_its_leak_or_exception_arrives(string form)
    {
        var shell = new Shell();
        Forms[form](shell);
        Assert.That(shell.Overlapped, Is.False);

        Assert.That(Expect.Leak(() => Forms[form](new Shell { Leaks = true })).TypeName, Is.EqualTo("Page"));
        Assert.Throws<FormatException>(() => Forms[form](new Shell { Throws = true }));
    }

    [Test]
    [Category("Verdict")]
    public async Task The_async_form_awaits_each_trip()
    {
        var shell = new Shell();
        await LeakAssert.NoGrowthAsync(shell.OpenAsync, Briefly);
        Assert.That(shell.Overlapped, Is.False);

        var leaky = new Shell { Leaks = true };
        var leak = await Expect.LeakAsync(LeakAssert.NoGrowthAsync(async () => await leaky.OpenAsync(), Briefly));
        Assert.That(leak.Traces[0].BlamedReference, Is.EqualTo("Publisher.Changed"), leak.ToString());
    }

    [Test]
    public void The_async_form_refuses_bad_input_and_hands_on_an_exception()
    {
        Assert.Throws<ArgumentNullException>(() => LeakAssert.NoGrowthAsync(null!));
        Assert.ThrowsAsync<InvalidOperationException>(() => LeakAssert.NoGrowthAsync(() => null!));
        Assert.ThrowsAsync<FormatException>(() => LeakAssert.NoGrowthAsync(new Shell { Throws = true }.OpenAsync));
    }

    [Test]
    public void A_result_that_is_no_task_is_ignored_and_an_async_void_method_is_refused()
    {
        var pages = new Page[1];
        LeakAssert.NoGrowth(() => new Page(), Briefly);
        LeakAssert.NoGrowth(() => pages.AsSpan(), Briefly);

        Action forgotten = async () => await Task.Yield();
        var refusal = Assert.Throws<ArgumentException>(() => LeakAssert.NoGrowth(forgotten));
        Assert.That(refusal.Message, Does.Contain("NoGrowthAsync"));
    }

    [Test]
    public void A_task_that_needs_the_pump_ends_and_one_that_never_ends_cannot_be_told()
    {
        var pending = new TaskCompletionSource();
        LeakAssert.NoGrowth(() => Renew(), Briefly with { Pump = () => pending.TrySetResult() });

        var doubt = Assert.Throws<InspectionException>(() => LeakAssert.NoGrowth(() => Renew(), Briefly));
        Assert.That(doubt.Message, Does.Contain("NoGrowthAsync"));

        Task Renew()
        {
            pending = new TaskCompletionSource();
            return pending.Task;
        }
    }

    private sealed class Shell
    {
        private readonly Publisher publisher = new();
        private int open;

        public bool Leaks { get; init; }

        public bool Throws { get; init; }

        public bool Overlapped { get; private set; }

        public async Task OpenAsync()
        {
            Overlapped |= Interlocked.Increment(ref open) > 1;
            await Task.Delay(1).ConfigureAwait(false);
            if (Throws)
                throw new FormatException();
            if (Leaks)
                publisher.Changed += new Page().OnChanged;
            Interlocked.Decrement(ref open);
        }

        [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
        public async ValueTask<int> CountAsync()
        {
            await OpenAsync().ConfigureAwait(false);
            return open;
        }
    }
}
