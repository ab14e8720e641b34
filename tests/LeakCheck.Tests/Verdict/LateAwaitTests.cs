using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace LeakCheck.Tests.Verdict;

/// <summary>A test that is slow to reach its <c>await</c>, as it is while the runtime compiles it, holds nothing.</summary>
[Category("Verdict")]
public class LateAwaitTests
{
    /// <summary>Long enough for a check's three attempts.</summary>
    private static readonly TimeSpan Dawdling = TimeSpan.FromMilliseconds(400);

    [Test]
    public async Task An_async_check_names_only_the_real_holder()
    {
        var page = new Page();
        using var anchor = new Anchor(page);
        var check = LeakAssert.CollectedAsync(page, Expect.AtOnce);
        Dawdle(check);

        var leak = await Expect.LeakAsync(check);

        Assert.That(leak.Traces, Has.Count.EqualTo(1), leak.ToString());
        GC.KeepAlive(page);
    }

    [Test]
    public async Task A_check_in_a_method_that_has_resumed([Values] bool leaks)
    {
        var page = new Page();
        using var anchor = new Anchor(leaks ? page : null);
        var check = CheckAfterYield(page);
        Dawdle(check);

        if (leaks)
            Assert.That((await Expect.LeakAsync(check)).Traces, Has.Count.EqualTo(1));
        else
            await check;
        GC.KeepAlive(page);
    }

    [Test]
    public async Task A_check_in_a_pooled_method_that_has_resumed()
    {
        var page = new Page();
        var check = CheckInPooled<KeyValuePair<Guid, Page>>(page);
        Thread.Sleep(Dawdling);

        await check;
        GC.KeepAlive(page);
    }

    [Test]
    [Category("Slow")]
    public async Task Slow_attempts_do_not_use_up_the_tests_time()
    {
        var (page, attempts) = (new Page(), 0);
        var check = CheckAfterYield(page, Expect.AtOnce with { Pump = SlowAtFirst });
        SpinWait.SpinUntil(() => check.IsCompleted || Volatile.Read(ref attempts) > 3);

        await check;
        GC.KeepAlive(page);

        void SlowAtFirst() => Thread.Sleep(Interlocked.Increment(ref attempts) == 1 ? 2100 : 0);
    }

    [Test]
    public void A_test_that_never_awaits_gets_a_verdict_all_the_same()
    {
        var page = new Page();
        var check = CheckAfterYield(page);

        Assert.That(SpinWait.SpinUntil(() => check.IsCompleted, TimeSpan.FromMinutes(5)));
        Assert.That(check.Exception?.InnerException, Is.TypeOf<LeakException>());
        GC.KeepAlive(page);
    }

    private static async Task CheckAfterYield(Page page, LeakOptions? options = null)
    {
        await Task.Yield();
        LeakAssert.Collected(page, options ?? Expect.AtOnce);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private static async ValueTask<T?> CheckInPooled<T>(Page page)
    {
        await Task.Yield();
        LeakAssert.Collected(page, Expect.AtOnce);
        return default;
    }

    private static void Dawdle(Task check)
    {
        var start = Stopwatch.GetTimestamp();
        while (!check.IsCompleted && Stopwatch.GetElapsedTime(start) < Dawdling)
            Thread.Sleep(5);
    }
}
