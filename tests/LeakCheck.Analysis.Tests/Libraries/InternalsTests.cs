using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class InternalsTests : HeapTest
{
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

            Fix: make the awaited task finish: cancel it when the Page is done, or complete it on every path.
                 If the work must go on, let it hold the Page weakly.
            Leak a317369e
            """);

        gate.Release();
        AssertReleased(page);
    }

    [Test]
    public void A_member_that_the_user_can_see_is_named()
    {
        var page = new Page();
        var box = App.Keep(new StrongBox<Page?>(page));
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is kept by the StrongBox<Page> in the static App.State.

              static App.State   StrongBox<Page> ← cut here, at Roots.cs:#
              └─ field Value     Page (keeps # alive)

            Fix: when the Page is done, clear App.State or make the StrongBox<Page> let go of it.
                 The assignment is at Roots.cs:#, in App.Keep.
            Leak c0960f67
            """);

        box.Value = null;
        AssertReleased(page);
    }
}
