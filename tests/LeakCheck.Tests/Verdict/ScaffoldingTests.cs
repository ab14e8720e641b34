namespace LeakCheck.Tests.Verdict;

/// <summary>Scaffolding does not count while only the test's frames hold it, and counts when anything else does.</summary>
[Category("Verdict")]
public class ScaffoldingTests
{
    private List<Page>? pages;

    private static IEnumerable<TestCaseData> Kinds()
    {
        yield return Kind("delegate", page => new EventHandler(page.OnChanged));
        yield return Kind("multicast delegate", page => new EventHandler(page.OnChanged) + page.OnChanged);
        yield return Kind("lambda", page => new Func<int>(() => page.Changes));
        yield return Kind("closure", page => new Func<int>(() => page.Changes).Target!);
        yield return Kind("finished task", Task.FromResult);
        yield return Kind("iterator", Yield);
        yield return Kind("query", page => Enumerable.Range(0, 3).Select(_ => page));
        yield return Kind("constraint", page => Is.SameAs(page));
        yield return Kind("constraint result", page => Is.Not.SameAs(null).ApplyTo(page));

        static TestCaseData Kind(string name, Func<Page, object> wrap) => new TestCaseData(wrap).SetArgDisplayNames(name);

        static IEnumerable<Page> Yield(Page page)
        {
            yield return page;
        }
    }

    [TestCaseSource(nameof(Kinds))]
    public void It_does_not_count_in_a_variable(Func<Page, object> wrap)
    {
        var page = new Page();
        var scaffolding = wrap(page);
        LeakAssert.Collected(page);
        GC.KeepAlive(scaffolding);
    }

    [TestCaseSource(nameof(Kinds))]
    public async Task It_does_not_count_in_a_variable_of_an_async_test(Func<Page, object> wrap)
    {
        var page = new Page();
        var scaffolding = wrap(page);
        await Task.Yield();
        LeakAssert.Collected(page);
        await LeakAssert.CollectedAsync(page);
        GC.KeepAlive(scaffolding);
    }

    [TestCaseSource(nameof(Kinds))]
    public async Task It_counts_when_a_static_holds_it_too(Func<Page, object> wrap)
    {
        var page = new Page();
        var scaffolding = wrap(page);
        using var anchor = new Anchor(scaffolding);
        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Traces[0].ToString(), Does.Contain("Anchor.Live"));
        Assert.That((await Expect.LeakAsync(LeakAssert.CollectedAsync(page, Expect.AtOnce))).Traces[0].ToString(), Does.Contain("Anchor.Live"));
        GC.KeepAlive(scaffolding);
    }

    [TestCaseSource(nameof(Kinds))]
    public void It_counts_when_an_object_of_the_test_holds_it_too(Func<Page, object> wrap)
    {
        var page = new Page();
        var scaffolding = wrap(page);
        var holder = new Publisher { Kept = scaffolding };
        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Traces[0].ToString(), Does.Contain("property Kept"));
        GC.KeepAlive(scaffolding);
        GC.KeepAlive(holder);
    }

    [Test]
    public void The_delegates_left_by_subscribing_and_unsubscribing_do_not_count()
    {
        var (page, publisher) = (new Page(), new Publisher());
        publisher.Changed += page.OnChanged;
        publisher.Changed -= page.OnChanged;
        LeakAssert.Collected(page);
        GC.KeepAlive(publisher);
    }

    [Test]
    public async Task A_finished_method_that_the_test_resumed_on_top_of_does_not_count()
    {
        for (var i = 0; i < 5; i++)
        {
            var page = new Page();
            var saving = page.SaveAsync();
            await saving;
            LeakAssert.Collected(page);
            GC.KeepAlive(saving);
        }
    }

    [Test]
    public async Task The_task_that_made_the_subject_does_not_count()
    {
        var page = await Task.Run(() =>
        {
            Thread.Sleep(20);
            return new Page();
        });
        LeakAssert.Collected(page);
    }

    [Test]
    public async Task A_cached_task_that_made_the_subject_counts()
    {
        using var anchor = new Anchor(Task.Run(() =>
        {
            Thread.Sleep(20);
            return new Page();
        }));
        var page = await (Task<Page>)anchor.Held!;
        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Traces[0].ToString(), Does.Contain("its result"));
    }

    [Test]
    public void A_params_array_does_not_count()
    {
        var page = new Page();
        Ignore(page, 1);
        LeakAssert.Collected(page);
        Check(page);

        static void Ignore(params object[] values) => GC.KeepAlive(values);

        static void Check(params object[] values)
        {
            LeakAssert.Collected(values[0]);
            GC.KeepAlive(values);
        }
    }

    [Test]
    public async Task A_params_array_does_not_count_where_a_lambda_or_an_async_method_keeps_it()
    {
        var page = new Page();
        RunAll(() => LeakAssert.Collected(page));
        await RunAllAsync(() => LeakAssert.Collected(page));
    }

    [Test]
    public void An_array_beside_a_params_array_counts() => Assert.That(
        () =>
        {
            var page = new Page();
            var array = new[] { page };
            RunAll();
            LeakAssert.Collected(array[0], Expect.AtOnce);
            GC.KeepAlive(array);
        },
        Throws.TypeOf<LeakException>());

    [Test]
    public void An_array_in_a_variable_counts()
    {
        var page = new Page();
        var array = new[] { page };
        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.HeldByTest));
        GC.KeepAlive(array);
    }

    [Test]
    public async Task The_collection_given_to_AllCollected_does_not_count()
    {
        var (first, second) = (new Page(), new Page());
        first.Content = second;
        LeakAssert.AllCollected([first, second]);
        LeakAssert.AllCollected(new[] { first, second });
        await Task.Yield();

        var set = new HashSet<Page> { first, second };
        LeakAssert.AllCollected(set);
        var dictionary = new Dictionary<int, Page> { [1] = first, [2] = second };
        LeakAssert.AllCollected(dictionary.Values.Where(page => page.Changes == 0));
        LeakAssert.Collected(first);
    }

    [Test]
    public void The_collection_given_to_AllCollected_may_be_a_field_of_the_fixture()
    {
        pages = [new Page(), new Page()];
        LeakAssert.AllCollected(pages);
    }

    [Test]
    public void The_collection_given_to_AllCollected_counts_when_a_static_holds_it()
    {
        pages = [new Page(), new Page()];
        using var anchor = new Anchor(pages);
        Assert.That(Expect.Leak(() => LeakAssert.AllCollected(pages, Expect.AtOnce)).Count, Is.EqualTo(2));
    }

    private static void RunAll(params Action[] steps) => Expect.Apart(() => Array.ForEach(steps, step => step()));

    private static async Task RunAllAsync(params Action[] steps)
    {
        await Task.Yield();
        RunAll(steps);
    }
}
