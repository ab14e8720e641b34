using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Diagnosis;

internal sealed class KnownLeakTests : HeapTest
{
    [Test]
    public void An_event_with_written_accessors_is_known_by_its_own_name()
    {
        var page = new Page();
        App.Settings.Saved += page.OnChanged;

        Assert.That(LeakOf(page, known: "Settings.Saved").IsKnown);
    }

    [Test]
    public void A_known_reference_does_not_hide_a_longer_path()
    {
        var page = new Page();
        App.State = page;
        page.Open(App.Settings);

        AssertText(LeakOf(page, known: "App.State").ToString(), """
            `page` (Page) is still alive: 2 independent holders keep it, 1 of them known.

            Holder 1 of 2: it is subscribed to Settings.Changed.

              static App.Settings         Settings
              └─ event Changed            Page.cs:# ← cut here
                 └─ lambda in Page.Open   Page.cs:#
                    └─ captured `this`    Page (keeps # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done.
                 Writing the lambda a second time makes another delegate, which removes nothing.
                 The += is at Page.cs:#, in Page.Open.
                 The -= at Page.cs:#, in Page.Close, has not undone it.
            Leak 17a348bd

            Holder 2 of 2: it is in the static App.State.

              static App.State   Page (keeps # alive) ← cut here, at KnownLeakTests.cs:#

            Known leak: the vendor has a fix in hand
            Fix: set App.State to null when the Page is done.
                 The assignment is at KnownLeakTests.cs:#, in KnownLeakTests.A_known_reference_does_not_hide_a_longer_path.
            Leak 28953708
            """);
    }

    [Test]
    public void A_known_root_does_not_hide_a_second_way_to_the_same_publisher()
    {
        var page = new Page();
        App.Cache = new Link(App.Settings);
        page.Open(App.Settings);

        var leak = LeakOf(page, known: "App.Settings");

        Assert.That(leak.Traces[0].Steps[0].Description, Is.EqualTo("static App.Cache"));
    }
}
