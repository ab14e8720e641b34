using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class CancellationTests : HeapTest
{
    [Test]
    public void A_registration_is_named_with_its_source_and_callback()
    {
        var page = new Page();
        using (App.Keep(new CancellationTokenSource()).Token.Register(page.Refresh))
        {
            AssertLeaks(page, LeakKind.CancellationRegistration, """
                `page` (Page) is still alive: it is registered with the token in App.State.

                  static App.State               CancellationTokenSource
                  └─ cancellation registration   CancellationTests.cs:# ← cut here
                     └─ method Page.Refresh      Page.cs:#
                        └─ its target            Page (keeps # alive)

                Fix: keep the registration that Register returns and dispose it when the Page is done.
                     The call to Register is at CancellationTests.cs:#,
                     in CancellationTests.A_registration_is_named_with_its_source_and_callback.
                     The call to Dispose at CancellationTests.cs:#,
                     in CancellationTests.A_registration_is_named_with_its_source_and_callback, has not undone it.
                Leak adfc5136
                """);
        }

        AssertReleased(page);
    }

    [Test]
    public void The_registrations_of_others_stay_out_of_the_trace()
    {
        var page = new Page();
        var token = App.Keep(new CancellationTokenSource()).Token;
        token.Register(page.Refresh);
        var alone = LeakOf(page).ToString();
        for (var i = 0; i < 200; i++)
            token.Register(new Page().Refresh);

        Assert.That(LeakOf(page).ToString(), Is.EqualTo(alone));
    }

    [Test]
    public void A_linked_source_is_blamed_for_what_is_registered_with_it()
    {
        var page = new Page();
        using (var linked = CancellationTokenSource.CreateLinkedTokenSource(App.Keep(new CancellationTokenSource()).Token))
        {
            linked.Token.Register(page.Refresh);
            AssertLeaks(page, LeakKind.CancellationRegistration, """
                `page` (Page) is still alive: it is registered with a source that is linked to the token in App.State.

                  static App.State               CancellationTokenSource
                  └─ cancellation registration   CancellationTests.cs:# ← cut here
                     └─ method Page.Refresh      Page.cs:#
                        └─ its target            Page (keeps # alive)

                Fix: dispose the source that CreateLinkedTokenSource returned. Until then the token that it is linked to holds it.
                     The call to CreateLinkedTokenSource is at CancellationTests.cs:#,
                     in CancellationTests.A_linked_source_is_blamed_for_what_is_registered_with_it.
                Leak adfc5136
                """);
        }

        AssertReleased(page);
    }

    [Test]
    public void A_linked_source_leaks_itself()
    {
        var linked = CancellationTokenSource.CreateLinkedTokenSource(App.Keep(new CancellationTokenSource()).Token);
        AssertLeaks(linked, LeakKind.CancellationRegistration, """
            `linked` (linked CancellationTokenSource) is still alive: it is linked to the token in App.State.

              static App.State   CancellationTokenSource
              └─ cancellation registration   linked CancellationTokenSource (keeps # alive)
                    ← cut here, at CancellationTests.cs:#

            Fix: dispose the source that CreateLinkedTokenSource returned. Until then the token that it is linked to holds it.
                 The call to CreateLinkedTokenSource is at CancellationTests.cs:#,
                 in CancellationTests.A_linked_source_leaks_itself.
            Leak 71ceb384
            """);

        linked.Dispose();
        AssertReleased(linked);
    }

    [Test]
    public void A_linked_list_in_a_registration_is_no_linked_source()
    {
        var page = new Page();
        using (App.Keep(new CancellationTokenSource()).Token.Register(_ => { }, new LinkedList<Page>([page])))
            Assert.That(LeakOf(page).Advice, Does.StartWith("keep the registration that Register returns"));

        AssertReleased(page);
    }
}
