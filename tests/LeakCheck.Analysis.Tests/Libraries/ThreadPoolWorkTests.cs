using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class ThreadPoolWorkTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [typeof(ThreadPool)];

    [Test]
    public void Work_that_has_not_started_is_named_with_its_callback()
    {
        var page = new Page();
        var gate = new ManualResetEventSlim();
        try
        {
            BlockThePool(gate);
            ThreadPool.QueueUserWorkItem(page.OnTick);
            AssertLeaks(page, LeakKind.PendingTask, """
                `page` (Page) is still alive: it is held by work that the thread pool has not run yet.

                  static ThreadPool.s_workQueue   ThreadPoolWorkQueue
                  └─ queued work                  ThreadPoolWorkTests.cs:# ← cut here
                     └─ method Page.OnTick        Page.cs:#
                        └─ its target             Page (keeps # alive)

                Fix: wait for the work before the check, or raise LeakOptions.Timeout.
                     The call to QueueUserWorkItem is at ThreadPoolWorkTests.cs:#,
                     in ThreadPoolWorkTests.Work_that_has_not_started_is_named_with_its_callback.
                Leak 4622cd11
                """);
        }
        finally
        {
            gate.Set();
        }

        SpinWait.SpinUntil(() => page.Refreshes > 0);
        AssertReleased(page);
    }

    /// <summary>The pool adds threads slowly, so it does not reach what is queued behind these.</summary>
    private static void BlockThePool(ManualResetEventSlim gate)
    {
        for (var i = 0; i < 1000; i++)
            ThreadPool.QueueUserWorkItem(_ => gate.Wait());
    }
}
