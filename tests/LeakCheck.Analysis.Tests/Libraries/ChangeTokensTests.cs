using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class ChangeTokensTests : HeapTest
{
    [Test]
    public void A_change_token_subscription_is_not_mistaken_for_a_cancellation()
    {
        var page = new Page();
        var configuration = App.Keep(new ConfigurationBuilder().AddInMemoryCollection().Build());
        var subscription = ChangeToken.OnChange(configuration.GetReloadToken, page.Refresh);
        AssertLeaks(page, LeakKind.Subscription, """
            `page` (Page) is still alive: it is subscribed to changes of App.State.

              static App.State            ConfigurationRoot
              └─ change subscription      ChangeTokensTests.cs:# ← cut here
                 └─ method Page.Refresh   Page.cs:#
                    └─ its target         Page (keeps # alive)

            Fix: keep the IDisposable that OnChange or RegisterChangeCallback returns and dispose it when the Page is done.
                 The call to OnChange is at ChangeTokensTests.cs:#,
                 in ChangeTokensTests.A_change_token_subscription_is_not_mistaken_for_a_cancellation.
                 The call to Dispose at ChangeTokensTests.cs:#,
                 in ChangeTokensTests.A_change_token_subscription_is_not_mistaken_for_a_cancellation, has not undone it.
            Leak 1656a134
            """);

        subscription.Dispose();
        AssertReleased(page);
    }
}
