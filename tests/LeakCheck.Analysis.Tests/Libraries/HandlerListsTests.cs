using System.ComponentModel;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class HandlerListsTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [typeof(Component)];

    [Test]
    public void An_event_kept_in_an_event_handler_list_is_an_event()
    {
        var page = new Page();
        var component = App.Keep(new Component());
        component.Disposed += page.OnChanged;
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to Component.Disposed.

              static App.State              Component
              └─ event Disposed             HandlerListsTests.cs:# ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
                 The += is at HandlerListsTests.cs:#, in HandlerListsTests.An_event_kept_in_an_event_handler_list_is_an_event.
                 The -= at HandlerListsTests.cs:#, in HandlerListsTests.An_event_kept_in_an_event_handler_list_is_an_event,
                 has not undone it.
            Leak 05bdb22b
            """);

        component.Disposed -= page.OnChanged;
        AssertReleased(page);
    }
}
