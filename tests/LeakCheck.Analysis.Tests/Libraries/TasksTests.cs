using System.Threading.Channels;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class TasksTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [ObjectHeap.TimerQueue];

    [Test]
    public void A_continuation_is_named_with_its_callback()
    {
        var page = new Page();
        var reply = App.Keep(new TaskCompletionSource());
        reply.Task.ContinueWith(page.OnTick, TaskScheduler.Default);
        AssertLeaks(page, LeakKind.PendingTask, """
            `page` (Page) is still alive: it is held by a task in App.State that has not finished.

              static App.State           TaskCompletionSource
              └─ continuation            TasksTests.cs:# ← cut here
                 └─ method Page.OnTick   Page.cs:#
                    └─ its target        Page (keeps # alive)

            Fix: complete or cancel the task when the Page is done, or give the continuation a cancellation token.
                 The call to ContinueWith is at TasksTests.cs:#, in TasksTests.A_continuation_is_named_with_its_callback.
            Leak c94a7107
            """);

        reply.SetResult();
        AssertReleased(page);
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

            Fix: make the awaited task finish: cancel it when the Page is done, or complete it on every path.
                 If the work must go on, let it hold the Page weakly.
            Leak a317369e
            """);

        stop.Cancel();
        AssertReleased(page);
    }

    [Test]
    public void A_read_from_a_channel_is_a_pending_task()
    {
        var page = new Page();
        var channel = App.Keep(Channel.CreateUnbounded<int>());
        var load = page.LoadAsync(channel.Reader.ReadAsync().AsTask());
        AssertLeaks(page, LeakKind.PendingTask, """
            `page` (Page) is still alive: it is held by the async method Page.LoadAsync, which is still waiting at an await.

              static App.State                       UnboundedChannel<int>
              └─ waiting reader or writer            Task
                 └─ continuation
                    └─ async method Page.LoadAsync   Page.cs:# ← cut here
                       └─ `this`                     Page (keeps # alive)

            Fix: make the awaited task finish: cancel it when the Page is done, or complete it on every path.
                 If the work must go on, let it hold the Page weakly.
            Leak a317369e
            """);

        channel.Writer.TryWrite(1);
        load.Wait();
        AssertReleased(page);
    }

    [Test]
    public void The_result_of_a_finished_task_is_not_pending_work()
    {
        var page = new Page();
        App.State = Task.FromResult(page);
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is kept by the Task<Page> in the static App.State.

              static App.State   Task<Page> ← cut here, at TasksTests.cs:#
              └─ its result      Page (keeps # alive)

            Fix: when the Page is done, clear App.State or make the Task<Page> let go of it.
                 The assignment is at TasksTests.cs:#, in TasksTests.The_result_of_a_finished_task_is_not_pending_work.
            Leak 07ac4f34
            """);

        App.State = null;
        AssertReleased(page);
    }
}
