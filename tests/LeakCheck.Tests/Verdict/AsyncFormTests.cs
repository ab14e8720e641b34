using System.Runtime.CompilerServices;
using LeakCheck.Context;

namespace LeakCheck.Tests.Verdict;

/// <summary>The forms that wait without blocking give the verdicts of those that block.</summary>
[Category("Verdict")]
public class AsyncFormTests
{
    private static readonly Dictionary<string, Func<Action<object>, LeakOptions, Task>> Forms = new()
    {
        [nameof(LeakAssert.AllCollectedAsync)] = (hand, options) =>
        {
            var pages = new List<Page> { new(), new() };
            hand(pages[1]);
            return LeakAssert.AllCollectedAsync(pages, options);
        },
        [nameof(LeakAssert.NoInstancesAsync)] = (hand, options) =>
        {
            var sought = new Sought();
            hand(sought);
            return LeakAssert.NoInstancesAsync<Sought>(options);
        },
        ["NoInstancesAsync of an open type"] = (hand, options) =>
        {
            hand(new Sought<int>());
            return LeakAssert.NoInstancesAsync(typeof(Sought<>), options);
        },
        [nameof(CallbackProbe<>.AssertReleasedAsync)] = (hand, options) =>
        {
            var probe = CallbackProbe.For<Action>();
            hand(probe.Callback);
            return probe.AssertReleasedAsync(options);
        },
    };

    private static IEnumerable<string> Names => Forms.Keys;

    [TestCaseSource(nameof(Names))]
    public Task With_no_holder_it_passes(string form) => Forms[form](_ => { }, Expect.AtOnce);

    [TestCaseSource(nameof(Names))]
    public async Task With_a_holder_it_fails(string form)
    {
        using var anchor = new Anchor();

        var leak = await Expect.LeakAsync(Forms[form](held => anchor.Held = held, Expect.AtOnce));

        Assert.That(leak.ToString(), Does.Contain("Anchor.Live"));
    }

    [TestCaseSource(nameof(Names))]
    public async Task It_returns_to_its_caller_and_counts_as_unfinished_until_its_verdict(string form)
    {
        using var anchor = new Anchor();
        var test = RunningTest.Current = new RunningTest(form);

        var check = Forms[form](held => anchor.Held = held, Expect.Patiently);
        Assert.That(test.HasUnfinishedCheck);
        anchor.Held = null;
        await check;

        Assert.That(test.HasUnfinishedCheck, Is.False);
    }

    [Test]
    public async Task A_variable_of_a_method_that_returned_the_task_still_counts()
    {
        var counted = await Expect.LeakAsync(NoInstancesBesideAPublisher());
        var listed = await Expect.LeakAsync(AllCollectedBesideAPublisher());

        Assert.That(new[] { counted.ToString(), listed.ToString() }, Has.All.Contains("Publisher.Kept"));
    }

    [Test]
    public void Bad_input_is_refused_before_there_is_a_task()
    {
        Assert.That(() => { _ = LeakAssert.AllCollectedAsync([]); }, Throws.ArgumentException);
        Assert.That(() => { _ = LeakAssert.NoInstancesAsync<int>(); }, Throws.ArgumentException);
        Assert.That(() => { _ = CallbackProbe.For<Action>().AssertReleasedAsync(); }, Throws.InvalidOperationException);
    }

    // As the package compiles a test. Optimized, a variable may be in a register, which cannot be noted.
    [MethodImpl(MethodImplOptions.NoOptimization)]
    private static Task NoInstancesBesideAPublisher()
    {
        var publisher = new Publisher { Kept = new Sought() };
        var check = LeakAssert.NoInstancesAsync<Sought>(Expect.AtOnce);
        GC.KeepAlive(publisher);
        return check;
    }

    [MethodImpl(MethodImplOptions.NoOptimization)]
    private static Task AllCollectedBesideAPublisher()
    {
        var page = new Page();
        var publisher = new Publisher { Kept = page };
        var check = LeakAssert.AllCollectedAsync([page], Expect.AtOnce);
        GC.KeepAlive(publisher);
        return check;
    }

    private sealed class Sought;

    private sealed class Sought<T>;
}
