using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class AsyncLocalsTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [typeof(Ambient)];

    [Test]
    public void An_async_local_is_named_with_the_work_that_captured_it()
    {
        var page = new Page();
        var token = App.Keep(new CancellationTokenSource()).Token;
        Ambient.Flowing.Value = page;
        var registration = token.Register(new Page().Refresh);
        Ambient.Flowing.Value = null;
        AssertLeaks(page, LeakKind.AsyncLocal, """
            `page` (Page) is still alive: it was the value of the AsyncLocal Ambient.Flowing when a cancellation registration that
            calls Page.Refresh captured the execution context.

              static App.State                                       CancellationTokenSource
              └─ cancellation registration that calls Page.Refresh   Page.cs:#
                 └─ value of AsyncLocal Ambient.Flowing              Page (keeps # alive) ← cut here

            Fix: create the cancellation registration inside ExecutionContext.SuppressFlow(), or end it.
                 Clearing the AsyncLocal afterwards does not reach its copy.
                 The call to Register is one of these:
                 - at AsyncLocalsTests.cs:#, in AsyncLocalsTests.An_async_local_is_named_with_the_work_that_captured_it
                 - at AsyncLocalsTests.cs:#, in AsyncLocalsTests.An_async_local_is_named_with_the_work_that_captured_it
            Leak dd9eeafa
            """);

        registration.Dispose();
        Ambient.Flowing.Value = page;
        using (ExecutionContext.SuppressFlow())
            token.Register(new Page().Refresh);
        Ambient.Flowing.Value = null;
        AssertReleased(page);
    }

    [Test]
    public void An_async_local_is_named_with_the_async_method_that_captured_it()
    {
        var page = new Page();
        var reply = App.Keep(new TaskCompletionSource());
        Ambient.Flowing.Value = page;
        _ = new Page().LoadAsync(reply.Task);
        Ambient.Flowing.Value = null;
        AssertLeaks(page, LeakKind.AsyncLocal, """
            `page` (Page) is still alive: it was the value of the AsyncLocal Ambient.Flowing when a pending task that calls
            Page.LoadAsync captured the execution context.

              static App.State                            TaskCompletionSource
              └─ continuation that calls Page.LoadAsync   Task Page.cs:#
                 └─ value of AsyncLocal Ambient.Flowing   Page (keeps # alive) ← cut here, at AsyncLocalsTests.cs:#

            Fix: create the pending task inside ExecutionContext.SuppressFlow(), or end it.
                 Clearing the AsyncLocal afterwards does not reach its copy.
                 The assignment is at AsyncLocalsTests.cs:#,
                 in AsyncLocalsTests.An_async_local_is_named_with_the_async_method_that_captured_it.
            Leak dd9eeafa
            """);

        reply.SetResult();
        AssertReleased(page);
    }
}
