using System.Threading.Channels;
using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public class TaskTests : DiagnosisTest
{
    [Test]
    public void A_pending_async_method_is_named_with_what_it_awaits()
    {
        var page = new Page();
        var reply = App.Keep(new TaskCompletionSource());
        _ = page.LoadAsync(reply.Task);
        AssertLeaks(page, LeakKind.PendingTask, """
            `page` (Page) is still alive: it is held by the async method Page.LoadAsync, which is still waiting at an await.

              static App.State                    TaskCompletionSource
              └─ continuation
                 └─ async method Page.LoadAsync   Page.cs:# ← cut here
                    └─ `this`                     Page (keeps # alive)

            Fix: make the awaited task finish: cancel it when the Page is done, or complete it on every path. If the work must go on, let it hold the Page weakly.
            Leak a317369e
            """);

        reply.SetResult();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_variable_of_a_pending_async_method_is_named()
    {
        var page = new Page();
        var reply = App.Keep(new TaskCompletionSource());
        _ = new Page().LoadAsync(reply.Task);
        _ = Page.RefreshAfterAsync(page, new Page().LoadAsync(reply.Task));
        AssertLeaks(page, LeakKind.PendingTask, """
            `page` (Page) is still alive: it is held by the async method Page.RefreshAfterAsync, which is still waiting at an await.

              static App.State                            TaskCompletionSource
              └─ continuation
                 └─ async method Page.RefreshAfterAsync   Page.cs:# ← cut here
                    └─ variable `page`                    Page (keeps # alive)

            Fix: make the awaited task finish: cancel it when the Page is done, or complete it on every path. If the work must go on, let it hold the Page weakly.
            Leak 8ed678a5
            """);

        reply.SetResult();
        LeakAssert.Collected(page);
    }

    [Test]
    public void Methods_that_await_one_another_are_one_holder_and_unrelated_ones_are_two()
    {
        var page = new Page();
        var reply = App.Keep(new TaskCompletionSource());
        Stage(() => _ = Page.RefreshAfterAsync(page, page.LoadAsync(reply.Task)));
        Assert.That(LeakOf(page).Traces.Select(trace => trace.BlamedReference), Is.EqualTo(["Page.LoadAsync"]));

        Stage(() => _ = Page.RefreshAfterAsync(page, reply.Task));
        Assert.That(LeakOf(page).Traces.Select(trace => trace.BlamedReference), Is.EquivalentTo(["Page.LoadAsync", "Page.RefreshAfterAsync"]));
    }

    [Test]
    public void A_running_task_is_one_holder()
    {
        var page = new Page();
        using var gate = new Barrier(2);
        var task = Task.Factory.StartNew(page.Render(gate), TaskCreationOptions.LongRunning);
        gate.SignalAndWait();
        AssertLeaks(page, LeakKind.ThreadStack, """
            `page` (Page) is still alive: it is in use by a running task that calls the lambda in Page.Render.

              a thread
              └─ its work                   ← cut here
                 └─ lambda in Page.Render   Page.cs:#
                    └─ captured `this`      Page (keeps # alive)

            Fix: stop that work when the Page is done, and wait for it to end. If it is only slow, a test can raise LeakOptions.Timeout.
            Leak 7b54cdcf
            """);

        gate.SignalAndWait();
        task.Wait();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_registered_wait_is_named()
    {
        var page = new Page();
        using var signal = new ManualResetEvent(false);
        var wait = ThreadPool.RegisterWaitForSingleObject(signal, page.OnSignal, null, Timeout.Infinite, executeOnlyOnce: true);
        Assert.That(
            LeakOf(page).Traces.Select(trace => (trace.Kind, trace.BlamedReference)),
            Is.EqualTo([(LeakKind.Subscription, "registered wait that calls Page.OnSignal")]));

        wait.Unregister(null);
        LeakAssert.AllCollected([page, wait]);
    }

    [Test]
    public void A_continuation_is_named_with_its_callback()
    {
        var page = new Page();
        var reply = App.Keep(new TaskCompletionSource());
        reply.Task.ContinueWith(page.OnTick, TaskScheduler.Default);
        AssertLeaks(page, LeakKind.PendingTask, """
            `page` (Page) is still alive: it is held by a task in App.State that has not finished.

              static App.State           TaskCompletionSource
              └─ continuation            ← cut here
                 └─ method Page.OnTick   Page.cs:#
                    └─ its target        Page (keeps # alive)

            Fix: complete or cancel the task when the Page is done, or give the continuation a cancellation token.
            Leak c94a7107
            """);

        reply.SetResult();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_delay_is_a_pending_task_and_not_a_timer()
    {
        var page = new Page();
        using var stop = new CancellationTokenSource();
        _ = page.LoadAsync(Task.Delay(TimeSpan.FromHours(1), stop.Token));
        AssertLeaks(page, LeakKind.PendingTask, """
            `page` (Page) is still alive: it is held by the async method Page.LoadAsync, which is still waiting at an await.

              the runtime's timer queue
              └─ timer                               Task.Delay
                 └─ continuation
                    └─ async method Page.LoadAsync   Page.cs:# ← cut here
                       └─ `this`                     Page (keeps # alive)

            Fix: make the awaited task finish: cancel it when the Page is done, or complete it on every path. If the work must go on, let it hold the Page weakly.
            Leak a317369e
            """);

        stop.Cancel();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_wait_for_a_semaphore_is_a_pending_task()
    {
        var page = new Page();
        var gate = App.Keep(new SemaphoreSlim(0));
        _ = page.LoadAsync(gate.WaitAsync());
        AssertLeaks(page, LeakKind.PendingTask, """
            `page` (Page) is still alive: it is held by the async method Page.LoadAsync, which is still waiting at an await.

              static App.State                       SemaphoreSlim
              └─ inside the SemaphoreSlim            Task
                 └─ continuation
                    └─ async method Page.LoadAsync   Page.cs:# ← cut here
                       └─ `this`                     Page (keeps # alive)

            Fix: make the awaited task finish: cancel it when the Page is done, or complete it on every path. If the work must go on, let it hold the Page weakly.
            Leak a317369e
            """);

        gate.Release();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_read_from_a_channel_is_a_pending_task()
    {
        var page = new Page();
        var channel = App.Keep(Channel.CreateUnbounded<int>());
        _ = page.LoadAsync(channel.Reader.ReadAsync().AsTask());
        AssertLeaks(page, LeakKind.PendingTask, """
            `page` (Page) is still alive: it is held by the async method Page.LoadAsync, which is still waiting at an await.

              static App.State                       UnboundedChannel<int>
              └─ waiting reader or writer            Task
                 └─ continuation
                    └─ async method Page.LoadAsync   Page.cs:# ← cut here
                       └─ `this`                     Page (keeps # alive)

            Fix: make the awaited task finish: cancel it when the Page is done, or complete it on every path. If the work must go on, let it hold the Page weakly.
            Leak a317369e
            """);

        channel.Writer.Complete();
        LeakAssert.Collected(page);
    }

    [Test]
    public void The_result_of_a_finished_task_is_not_pending_work()
    {
        var page = new Page();
        App.State = Task.FromResult(page);
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is kept by the Task<Page> in the static App.State.

              static App.State   Task<Page> ← cut here
              └─ its result      Page (keeps # alive)

            Fix: when the Page is done, clear App.State or make the Task<Page> let go of it.
            Leak 07ac4f34
            """);

        App.State = null;
        LeakAssert.Collected(page);
    }
}
