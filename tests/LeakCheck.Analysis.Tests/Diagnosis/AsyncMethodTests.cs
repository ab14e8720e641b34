using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Diagnosis;

internal sealed class AsyncMethodTests : HeapTest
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

            Fix: make the awaited task finish: cancel it when the Page is done, or complete it on every path.
                 If the work must go on, let it hold the Page weakly.
            Leak a317369e
            """);

        reply.SetResult();
        AssertReleased(page);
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

            Fix: make the awaited task finish: cancel it when the Page is done, or complete it on every path.
                 If the work must go on, let it hold the Page weakly.
            Leak 8ed678a5
            """);

        reply.SetResult();
        AssertReleased(page);
    }

    [Test]
    public void Methods_that_await_one_another_are_one_holder_and_unrelated_ones_are_two()
    {
        var page = new Page();
        var reply = App.Keep(new TaskCompletionSource());
        _ = Page.RefreshAfterAsync(page, page.LoadAsync(reply.Task));
        Assert.That(Blamed(LeakOf(page)), Is.EqualTo(["Page.LoadAsync"]));

        _ = Page.RefreshAfterAsync(page, reply.Task);
        Assert.That(Blamed(LeakOf(page)), Is.EquivalentTo(["Page.LoadAsync", "Page.RefreshAfterAsync"]));
    }
}
