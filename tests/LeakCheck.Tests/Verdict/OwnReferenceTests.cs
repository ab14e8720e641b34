namespace LeakCheck.Tests.Verdict;

/// <summary>The test's own variables, arguments and fixture fields do not count.</summary>
[Category("Verdict")]
public class OwnReferenceTests
{
    private Page? page;

    private Page? Property { get; set; }

    private static IEnumerable<TestCaseData> Pages()
    {
        yield return new TestCaseData(new Page()).SetArgDisplayNames("page");
    }

    private static IEnumerable<object[]> PagesWithPublishers()
    {
        var (subscriber, publisher) = (new Page(), new Publisher());
        publisher.Changed += subscriber.OnChanged;
        yield return [subscriber, publisher];
    }

    [Test]
    public void A_variable_does_not_count()
    {
        var local = new Page();
        LeakAssert.Collected(local);
        GC.KeepAlive(local);
    }

    [Test]
    public void The_same_variable_fails_once_a_static_holds_its_object()
    {
        var local = new Page();
        using var anchor = new Anchor(local);
        Assert.That(Expect.Leak(() => LeakAssert.Collected(local, Expect.AtOnce)).Name, Is.EqualTo("local"));
    }

    [Test]
    public void Another_instance_of_the_type_does_not_count()
    {
        using var anchor = new Anchor(new Page());
        LeakAssert.Collected(new Page());
    }

    [Test]
    public async Task A_variable_of_an_async_test_does_not_count_before_or_after_an_await()
    {
        var local = new Page();
        LeakAssert.Collected(local);
        await Task.Yield();
        LeakAssert.Collected(local);
        await Task.Delay(1);
        LeakAssert.Collected(local);
        await LeakAssert.CollectedAsync(local);
        GC.KeepAlive(local);
    }

    [Test]
    public async Task An_async_test_fails_once_a_static_holds_its_object()
    {
        var local = new Page();
        using var anchor = new Anchor(local);
        await Task.Yield();
        Assert.That(Expect.Leak(() => LeakAssert.Collected(local, Expect.AtOnce)).Name, Is.EqualTo("local"));
        Assert.That((await Expect.LeakAsync(LeakAssert.CollectedAsync(local, Expect.AtOnce))).Name, Is.EqualTo("local"));
    }

    [Test]
    public async Task The_async_methods_that_await_the_check_do_not_count()
    {
        var local = new Page();
        await Outer(local);
        await Task.WhenAll(Outer(local), Task.Delay(1));
        await Outer(local).WaitAsync(TimeSpan.FromMinutes(5));
        await Pooled(local);
        await foreach (var _ in Stream(local))
            GC.KeepAlive(local);

        static async Task Outer(Page subject)
        {
            await Inner(subject).ConfigureAwait(false);
            GC.KeepAlive(subject);
        }

        static async ValueTask Inner(Page subject)
        {
            await Task.Delay(1);
            LeakAssert.Collected(subject, Expect.AtOnce);
            await LeakAssert.CollectedAsync(subject);
        }

        [System.Runtime.CompilerServices.AsyncMethodBuilder(typeof(System.Runtime.CompilerServices.PoolingAsyncValueTaskMethodBuilder))]
        static async ValueTask Pooled(Page subject)
        {
            await LeakAssert.CollectedAsync(subject);
            GC.KeepAlive(subject);
        }

        static async IAsyncEnumerable<int> Stream(Page subject)
        {
            await LeakAssert.CollectedAsync(subject);
            yield return subject.Changes;
        }
    }

    [Test]
    public async Task Pooled_methods_of_any_result_type_pass_the_wait_on()
    {
        var local = new Page();
        await Pooled<Publisher>(local);
        await Pooled<(Publisher, int)>(local);
        await Pooled<KeyValuePair<Guid, (Publisher, Page)>>(local);
        await Pooled<ConsoleColor?>(local);
        GC.KeepAlive(local);

        [System.Runtime.CompilerServices.AsyncMethodBuilder(typeof(System.Runtime.CompilerServices.PoolingAsyncValueTaskMethodBuilder<>))]
        static async ValueTask<T?> Pooled<T>(Page subject)
        {
            await Task.Delay(1);
            LeakAssert.Collected(subject, Expect.AtOnce);
            return default;
        }
    }

    [Test]
    public async Task The_calls_of_a_recursive_async_method_do_not_count()
    {
        var local = new Page();
        await Descend(local, 3);
        GC.KeepAlive(local);

        static async Task Descend(Page subject, int depth)
        {
            await (depth == 0 ? Task.Delay(1) : Descend(subject, depth - 1)).ConfigureAwait(false);
            LeakAssert.Collected(subject, Expect.AtOnce);
            GC.KeepAlive(subject);
        }
    }

    [Test]
    public async Task A_recursive_call_that_awaits_something_else_counts([Values] bool resumed)
    {
        var (local, signal) = (new Page(), new TaskCompletionSource());
        await Descend(local, signal.Task, resumed, 1);
        signal.SetResult();

        static async Task Descend(Page subject, Task signal, bool resumed, int depth)
        {
            await (depth == 0 ? signal : resumed ? Task.Delay(1) : Task.CompletedTask).ConfigureAwait(false);
            if (depth == 0)
            {
                GC.KeepAlive(subject);
                return;
            }

            var inner = Descend(subject, signal, resumed, 0);
            Assert.That(Expect.Leak(() => LeakAssert.Collected(subject, Expect.AtOnce)).ToString(), Does.Contain("Descend"));
            GC.KeepAlive(inner);
        }
    }

    [Test]
    public async Task An_async_method_that_awaits_something_else_counts()
    {
        var (local, signal) = (new Page(), new TaskCompletionSource());
        using var anchor = new Anchor(signal);
        _ = local.WaitAsync(signal.Task);
        Assert.That((await Expect.LeakAsync(LeakAssert.CollectedAsync(local, Expect.AtOnce))).Kind, Is.EqualTo(LeakKind.PendingTask));

        signal.SetResult();
        await LeakAssert.CollectedAsync(local);
    }

    [Test]
    public void A_captured_variable_does_not_count()
    {
        var local = new Page();
        Func<int> read = () => local.Changes;
        LeakAssert.Collected(local);
        Assert.DoesNotThrow(() => LeakAssert.Collected(local));
        GC.KeepAlive(read);
    }

    [Test]
    public async Task A_variable_that_an_async_test_captures_does_not_count()
    {
        var local = new Page();
        Func<int> read = () => local.Changes;
        await Task.Yield();
        LeakAssert.Collected(local);
        await LeakAssert.CollectedAsync(local);
        GC.KeepAlive(read);
    }

    [Test]
    public async Task A_check_made_on_another_thread_still_knows_the_test_that_waits_for_it()
    {
        var local = new Page();
        await Task.Run(() => LeakAssert.Collected(local));
        Task.Factory.StartNew(() => LeakAssert.Collected(local), TaskCreationOptions.LongRunning).Wait();

        Exception? failure = null;
        var thread = new Thread(() => failure = Catch(() => LeakAssert.Collected(local)));
        thread.Start();
        thread.Join();
        Assert.That(failure, Is.Null);

        static LeakException? Catch(Action check)
        {
            try
            {
                check();
                return null;
            }
            catch (LeakException exception)
            {
                return exception;
            }
        }
    }

    [Test]
    public void A_field_or_property_of_the_fixture_does_not_count()
    {
        Property = page = new Page();
        LeakAssert.Collected(page);
    }

    [Test]
    public async Task A_field_of_the_fixture_does_not_count_in_an_async_test()
    {
        page = new Page();
        await Task.Yield();
        LeakAssert.Collected(page);
        await LeakAssert.CollectedAsync(page);
    }

    [Test]
    public void A_field_of_the_fixture_fails_once_a_static_holds_its_object()
    {
        page = new Page();
        using var anchor = new Anchor(page);
        Assert.That(Expect.Leak(() => LeakAssert.Collected(page, Expect.AtOnce)).Traces, Has.Count.EqualTo(1));
    }

    [TestCaseSource(nameof(Pages))]
    public void A_test_case_argument_does_not_count(Page argument) => LeakAssert.Collected(argument);

    [TestCaseSource(nameof(Pages))]
    public async Task A_test_case_argument_does_not_count_in_an_async_test(Page argument)
    {
        await Task.Yield();
        LeakAssert.Collected(argument);
        await LeakAssert.CollectedAsync(argument);
    }

    [TestCaseSource(nameof(PagesWithPublishers))]
    public void Another_argument_that_holds_the_subject_counts(Page argument, Publisher publisher)
    {
        Assert.That(Expect.Leak(() => LeakAssert.Collected(argument, Expect.AtOnce)).Kind, Is.EqualTo(LeakKind.InstanceEvent));
        LeakAssert.AllCollected([argument, publisher]);
    }
}
