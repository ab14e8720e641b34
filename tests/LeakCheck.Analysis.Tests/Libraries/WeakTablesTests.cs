using System.Runtime.CompilerServices;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class WeakTablesTests : HeapTest
{
    [Test]
    public void A_weak_table_is_named_with_what_keeps_the_key()
    {
        var page = new Page();
        var table = App.Keep(new ConditionalWeakTable<Settings, Page> { { App.Settings, page } });
        AssertLeaks(page, LeakKind.WeakTableValue, """
            `page` (Page) is still alive: it is a value in the weak table App.State whose key, Settings, is alive.

              static App.Settings                        Settings
              └─ its value in the weak table App.State   Page (keeps # alive) ← cut here

            Fix: remove the entry when the Page is done. A ConditionalWeakTable holds each value for as long as its key lives.
            Leak 52224603
            """);

        table.Remove(App.Settings);
        AssertReleased(page);
    }

    [Test]
    public void Of_two_weak_tables_with_one_key_neither_is_named()
    {
        var page = new Page();
        App.State = new ConditionalWeakTable<Settings, Page> { { App.Settings, page } };
        App.Cache = new ConditionalWeakTable<Settings, Page> { { App.Settings, new Page() } };

        Assert.That(LeakOf(page).Traces.Single().BlamedReference, Is.EqualTo("weak table entry"));
    }
}
