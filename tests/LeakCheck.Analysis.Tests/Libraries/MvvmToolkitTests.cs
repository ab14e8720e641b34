using CommunityToolkit.Mvvm.Messaging;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class MvvmToolkitTests : HeapTest
{
    [Test]
    public void A_recipient_is_blamed_on_its_messenger()
    {
        var page = new Page();
        var messenger = App.Keep(new StrongReferenceMessenger());
        messenger.Register<Page, string>(page, static (recipient, _) => recipient.Refresh());
        AssertLeaks(page, LeakKind.Subscription, """
            `page` (Page) is still alive: it is registered with the messenger in App.State.

              static App.State          StrongReferenceMessenger
              └─ registered recipient   Page (keeps # alive) ← cut here, at MvvmToolkitTests.cs:#

            Fix: call UnregisterAll when the Page is done, or use WeakReferenceMessenger.
                 The call to Register is at MvvmToolkitTests.cs:#, in MvvmToolkitTests.A_recipient_is_blamed_on_its_messenger.
            Leak b375ebde
            """);

        messenger.UnregisterAll(page);
        AssertReleased(page);
    }

    [Test]
    public void A_recipient_that_its_handler_captures_too_has_one_holder()
    {
        var page = new Page();
        var messenger = App.Keep(new StrongReferenceMessenger());
        messenger.Register<Page, string>(page, (_, _) => page.Refresh());

        var trace = LeakOf(page).Traces.Single();
        Assert.That(trace.FormerSignatures.Append(trace.Signature).ToList(), Has.Count.EqualTo(2).And.Contain("b375ebde"));
        messenger.UnregisterAll(page);
        AssertReleased(page);
    }
}
