using System.Collections.Concurrent;
using System.Linq.Expressions;

namespace LeakCheck.Tests.Verdict;

/// <summary>The edge of each exemption. A test's name starts with the exemption's, and then says which side it is on.</summary>
[Category("Verdict")]
public class ExemptionTests : IRegistry
{
    private static readonly Page[] Cases = [new Page()];
    private static readonly List<object[]> Rows = [[new Page(), 1]];
    private static readonly Page[] SharedCases = [new Page()];
    private static readonly Page[] Elsewhere = [SharedCases[0]];

    private Page? own;
    private Page? registered;
    private Page? remembered;
    private int changes;

    public void Register(Page page) => registered = page;

    [Test]
    public void OwnVariable_exempts_the_variable()
    {
        var page = new Page();
        var alias = page;
        LeakAssert.Collected(page);
        GC.KeepAlive(alias);
    }

    [Test]
    public void OwnVariable_stops_at_an_object_in_a_variable()
    {
        var page = new Page();
        var holder = new Publisher { Kept = page };
        Leaks(page);
        GC.KeepAlive(holder);
    }

    [Test]
    public void FixtureField_exempts_a_field_that_the_test_sets()
    {
        var page = own = new Page();
        LeakAssert.Collected(page);
    }

    [Test]
    public void FixtureField_exempts_it_for_one_holder_too()
    {
        var local = new Publisher();
        local.Changed += (_, _) => changes++;
        own = new Page();
        LeakAssert.NotRetainedBy(local, own);
        Assert.That(() => LeakAssert.NotRetainedBy(this, own), Throws.TypeOf<LeakException>());
    }

    [Test]
    public void FixtureField_exempts_a_field_that_others_set_if_the_test_checks_that_field()
    {
        _ = new RegisteringPage(this);
        LeakAssert.Collected(registered!);
    }

    [Test]
    public void FixtureField_stops_at_a_fixture_that_stands_in_for_a_collaborator()
    {
        var page = new RegisteringPage(this);
        Assert.That(Leaks(page).Traces[0].BlamedReference, Is.EqualTo("ExemptionTests.registered"));
        registered = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void FixtureField_stops_at_a_method_that_is_handed_out_as_a_callback()
    {
        var page = new Page();
        Product.Call(Remember, page);
        Leaks(page);
        remembered = null;
        LeakAssert.Collected(page);
    }

    [TestCaseSource(nameof(Cases))]
    public void TestArgument_exempts_a_static_case_source(Page page) => LeakAssert.Collected(page);

    [TestCaseSource(nameof(Rows))]
    public async Task TestArgument_exempts_its_rows(Page page, int _) => await LeakAssert.CollectedAsync(page);

    [TestCaseSource(nameof(SharedCases))]
    public void TestArgument_stops_at_any_other_static(Page page)
    {
        Assert.That(Leaks(page).Traces.Single().BlamedReference, Is.EqualTo("ExemptionTests.Elsewhere"));
        GC.KeepAlive(Elsewhere);
    }

    [Test]
    public void UnnamedValue_exempts_an_argument_whatever_other_variables_there_are()
    {
        var (day, point, visits) = (DayOfWeek.Friday, new Point(4, 4), 0);
        var page = new Page { Content = (day, point) };
        Product.Use(new Publisher { Kept = page });
        Count();
        LeakAssert.Collected(page);

        void Count() => visits += point.X;
    }

#if DEBUG // A Release build may give the variable no place of its own, and then any value of its type counts.
    [Test]
    public void UnnamedValue_exempts_the_earlier_value_of_a_variable()
    {
        var page = new Page();
        var holder = new Publisher { Kept = page };
        holder.Raise();
        holder = new Publisher();
        LeakAssert.Collected(page);
        GC.KeepAlive(holder);
    }
#endif

    [Test]
    public void UnnamedValue_stops_at_any_field_of_a_struct_in_a_variable([Values(0, 1, 2)] int field)
    {
        var page = new Page();
        var holders = new Triple(Holder(0), 7, Holder(1), Holder(2));
        Leaks(page);
        Product.Use(in holders);

        Publisher Holder(int index) => new() { Kept = index == field ? page : null };
    }

    [Test]
    public void UnnamedValue_stops_at_a_variable_of_a_catch_or_finally_block()
    {
        var page = new Page();
        try
        {
            throw new FormatException();
        }
        catch (FormatException)
        {
            var caught = new Publisher { Kept = page };
            Leaks(page);
            Product.Use(caught);
            caught.Kept = null;
        }
        finally
        {
            var last = new Publisher { Kept = page };
            Leaks(page);
            Product.Use(last);
        }
    }

    [Test]
    public void OwnCallback_exempts_a_lambda_a_method_group_and_an_expression_tree()
    {
        var page = new Page();
        Func<int> lambda = () => page.Changes;
        EventHandler group = page.OnChanged;
        Expression<Func<int>> tree = () => page.Changes;
        LeakAssert.Collected(page);
        GC.KeepAlive((lambda, group, tree));
    }

    [Test]
    public void OwnCallback_exempts_a_delegate_that_was_handed_out_and_dropped()
    {
        var page = new Page();
        _ = Product.LabelFor(page)();
        LeakAssert.Collected(page);
    }

    [Test]
    public void OwnCallback_stops_at_a_lambda_of_the_code_under_test()
    {
        var page = new Page();
        var label = Product.LabelFor(page);
        Assert.That(Leaks(page).Traces[0].Cause, Does.StartWith("it is held by the lambda in Product.LabelFor"));
        GC.KeepAlive(label);
    }

    [Test]
    public async Task OwnCallback_stops_at_a_closure_that_remembers_its_argument()
    {
        var (isNew, page) = (Product.DistinctFromLast(), new Page());
        isNew(page);
        await Expect.LeakAsync(LeakAssert.CollectedAsync(page, Expect.AtOnce));
        isNew(new Page());
        await LeakAssert.CollectedAsync(page);
        GC.KeepAlive(isNew);
    }

    [Test]
    public void OwnCallback_stops_at_a_method_group_of_the_code_under_test_inside_a_combined_delegate()
    {
        var page = new Page();
        var both = Product.SaverOf(new Page()) + Product.SaverOf(page);
        Leaks(page);
        GC.KeepAlive(both);
    }

    [Test]
    public async Task OwnQuery_exempts_an_iterator_of_the_test_in_a_loop()
    {
        await foreach (var page in Open())
        {
            await LeakAssert.CollectedAsync(page);
            LeakAssert.Collected(page);
        }

        static async IAsyncEnumerable<Page> Open()
        {
            await Task.Yield();
            yield return new Page();
        }
    }

    [Test]
    public void OwnQuery_stops_at_an_iterator_of_the_code_under_test()
    {
        var (queue, page) = (new Queue<Page>(), new Page());
        queue.Enqueue(page);
        using var counts = Product.Counts(queue).GetEnumerator();
        counts.MoveNext();
        Assert.That(Leaks(page).Traces[0].Cause, Does.StartWith("it is held by the iterator Product.Counts"));
    }

    [Test]
    public void OwnQuery_stops_at_a_query_of_the_code_under_test()
    {
        var page = new Page();
        var query = Product.Thrice(page);
        Leaks(page);
        GC.KeepAlive(query);
    }

    [Test]
    public void UnusedCapture_exempts_what_only_another_lambda_uses()
    {
        var (raised, page, local) = (0, new Page(), new Publisher());
        local.Changed += (_, _) => raised++;
        using var anchor = new Anchor(local);
        Assert.DoesNotThrow(() => page.OnChanged(null, EventArgs.Empty));
        LeakAssert.Collected(page);
        LeakAssert.NotRetainedBy(local, page);
    }

    [Test]
    public void UnusedCapture_stops_at_a_second_handler_that_uses_it()
    {
        var (raised, page, local) = (0, new Page(), new Publisher());
        local.Changed += (_, _) => raised++;
        using var anchor = new Anchor(local);
        local.Changed += (sender, e) => page.OnChanged(sender, e);
        Leaks(page);
        Expect.Leak(() => LeakAssert.NotRetainedBy(local, page));
    }

    [Test]
    public void UnusedCapture_stops_at_a_handler_that_uses_it_through_another_lambda()
    {
        var (page, local) = (new Page(), new Publisher());
        Action change = () => page.OnChanged(null, EventArgs.Empty);
        local.Changed += (_, _) => change();
        using var anchor = new Anchor(local);
        Leaks(page);
        Expect.Leak(() => LeakAssert.NotRetainedBy(local, page));
    }

    [Test]
    public void UnusedCapture_stops_at_a_handler_that_uses_it_in_an_expression_tree()
    {
        var (page, local) = (new Page(), new Publisher());
        local.Changed += (_, _) => _ = Array.Empty<object>().AsQueryable().Any(item => item == page);
        using var anchor = new Anchor(local);
        Leaks(page);
    }

    [Test]
    public void UnusedCapture_stops_at_a_lambda_of_the_code_under_test()
    {
        var (page, local) = (new Page(), new Publisher());
        Product.CountBeside(local, page);
        Assert.That(Leaks(page).Kind, Is.EqualTo(LeakKind.SharedClosure));
        GC.KeepAlive(local);
    }

    [Test]
    public async Task FinishedTask_exempts_a_cancelled_delay()
    {
        var source = new CancellationTokenSource();
        var wait = Task.Delay(60_000, source.Token);
        source.Cancel();
        await wait.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        source.Dispose();
        await LeakAssert.CollectedAsync(source);
        GC.KeepAlive(wait);
    }

    [Test]
    public async Task FinishedTask_exempts_a_collection_of_them()
    {
        var tasks = Enumerable.Range(0, 3).Select(_ => Product.OpenAsync()).ToList();
        var byName = tasks.ToDictionary(task => $"task {task.Id}");
        var all = await Task.WhenAll(tasks);
        LeakAssert.AllCollected(all);
        GC.KeepAlive((tasks, byName));
    }

    [Test]
    public void FinishedTask_stops_at_a_result_that_holds_the_subject()
    {
        var page = new Page();
        var task = Task.FromResult(new Publisher { Kept = page });
        Leaks(page);
        GC.KeepAlive(task);
    }

    [Test]
    public void FinishedTask_stops_at_a_pending_task_in_the_collection_and_at_a_key()
    {
        var (page, key) = (new Page(), new Page());
        var tasks = new List<Task> { Task.CompletedTask, page.WaitAsync(new TaskCompletionSource().Task) };
        var byPage = new Dictionary<Page, Task> { [key] = Task.CompletedTask };
        Leaks(page);
        Leaks(key);
        GC.KeepAlive((tasks, byPage));
    }

    [Test]
    public void ArgumentList_exempts_a_params_array()
    {
        Check(new Page(), 1);

        static void Check(params object[] values)
        {
            LeakAssert.Collected(values[0]);
            GC.KeepAlive(values);
        }
    }

    [Test]
    public void ArgumentList_stops_at_an_array_in_a_variable()
    {
        var all = new[] { new Page() };
        Leaks(all[0]);
        GC.KeepAlive(all);
    }

    [Test]
    public void HandedCollection_exempts_a_bag_with_its_part_for_this_thread()
    {
        var all = new ConcurrentBag<Page> { new(), new() };
        LeakAssert.AllCollected(all);
        GC.KeepAlive(all);
    }

    [Test]
    public void HandedCollection_stops_at_a_bag_that_a_static_holds()
    {
        var all = new ConcurrentBag<Page> { new() };
        using var anchor = new Anchor(all);
        Expect.Leak(() => LeakAssert.AllCollected(all, Expect.AtOnce));
    }

    [Test]
    public void HandedCollection_stops_at_a_collection_that_is_a_threads_value()
    {
        using var local = new ThreadLocal<List<Page>>(() => [new Page()]);
        Expect.Leak(() => LeakAssert.AllCollected(local.Value!, Expect.AtOnce));
    }

    [Test]
    public void FrameworkObject_exempts_a_constraint()
    {
        var page = new Page();
        var same = Is.SameAs(page);
        LeakAssert.Collected(page);
        GC.KeepAlive(same);
    }

    [Test]
    public void FrameworkObject_stops_at_a_holder_inside_it()
    {
        var page = new Page();
        var same = Is.SameAs(new Publisher { Kept = page });
        Leaks(page);
        GC.KeepAlive(same);
    }

    [Test]
    public async Task ResumingRuntime_exempts_the_task_that_the_test_resumed_from()
    {
        var page = await Task.Delay(20).ContinueWith(_ => new Page(), TaskScheduler.Default);
        LeakAssert.Collected(page);
    }

    [Test]
    public async Task ResumingRuntime_stops_at_a_task_that_something_else_keeps()
    {
        using var anchor = new Anchor(Task.Delay(20).ContinueWith(_ => new Page(), TaskScheduler.Default));
        Leaks(await (Task<Page>)anchor.Held!);
    }

    [Test]
    public void NeighbouringTimer_exempts_the_state_of_another_timer()
    {
        var page = new Page();
        using var before = new Timer(_ => { }, page, 3_600_000, 3_600_000);
        using var timer = new Timer(_ => { }, null, 3_600_000, 3_600_000);
        LeakAssert.NotRetainedBy(timer, page);
    }

    [Test]
    public void NeighbouringTimer_stops_at_the_holders_own_timer()
    {
        var page = new Page();
        using var timer = new Timer(_ => { }, page, 3_600_000, 3_600_000);
        Expect.Leak(() => LeakAssert.NotRetainedBy(timer, page));
    }

    private static Leak Leaks(object subject) => Expect.Leak(() => LeakAssert.Collected(subject, Expect.AtOnce));

    private void Remember(Page page) => remembered = page;

    private readonly record struct Point(int X, int Y);

    private readonly record struct Triple(Publisher First, long Between, Publisher Second, Publisher Third);
}
