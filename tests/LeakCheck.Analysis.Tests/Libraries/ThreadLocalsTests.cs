using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class ThreadLocalsTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [typeof(Ambient)];

    [Test]
    public void A_thread_local_is_named()
    {
        var page = new Page();
        Ambient.Local.Value = page;
        AssertLeaks(page, LeakKind.ThreadStatic, """
            `page` (Page) is still alive: it is a thread's value of the ThreadLocal in Ambient.Local.

              static Ambient.Local   ThreadLocal<Page>
              └─ ThreadLocal value   Page (keeps # alive) ← cut here, at ThreadLocalsTests.cs:#

            Fix: set Value to null on the thread that set it, or dispose the ThreadLocal.
                 The assignment is at ThreadLocalsTests.cs:#, in ThreadLocalsTests.A_thread_local_is_named.
            Leak ce78c908
            """);

        Ambient.Local.Value = null;
        AssertReleased(page);
    }
}
