using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public class KnownLeakTests : DiagnosisTest
{
    [TestCase("Settings.Changed")]
    [TestCase("LeakCheck.Tests.Diagnosis.Settings.Changed")]
    [TestCase("App.Settings")]
    public void A_leak_through_a_known_reference_passes(string reference)
    {
        var page = Page.Opened();

        LeakAssert.Collected(page, Knowing(reference));
        Assert.That(FailureOf(() => LeakAssert.Collected(page, Knowing("Settings.Saved"))).Leaks[0].IsKnown, Is.False);
    }

    [Test]
    public void An_event_with_written_accessors_is_known_by_its_own_name()
    {
        var page = new Page();
        App.Settings.Saved += page.OnChanged;

        LeakAssert.Collected(page, Knowing("Settings.Saved"));
    }

    [Test]
    public void A_known_reference_does_not_hide_a_longer_path()
    {
        var page = new Page();
        App.State = page;
        page.Open(App.Settings);

        AssertFails(() => LeakAssert.Collected(page, Knowing("App.State")), """
            `page` (Page) is still alive: 2 independent holders keep it, 1 of them known.

            Holder 1 of 2: it is subscribed to Settings.Changed.

              static App.Settings         Settings
              └─ event Changed            ← cut here
                 └─ lambda in Page.Open   Page.cs:#
                    └─ captured `this`    Page (keeps # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done. Writing the lambda a second time makes another delegate, which removes nothing.
            Leak 17a348bd

            Holder 2 of 2: it is in the static App.State.

              static App.State   Page (keeps # alive) ← cut here

            Known leak: the vendor has a fix in hand
            Fix: set App.State to null when the Page is done.
            Leak 28953708
            """);
    }

    [Test]
    public void A_known_root_does_not_hide_a_second_way_to_the_same_publisher()
    {
        var page = new Page();
        App.Cache = new Link(App.Settings);
        page.Open(App.Settings);

        Assert.That(FailureOf(() => LeakAssert.Collected(page, Knowing("App.Settings"))).Leaks[0].Traces[0].Steps[0].Description, Is.EqualTo("static App.Cache"));
    }

    [Test]
    public void A_known_leak_that_names_no_member_is_an_error() =>
        Assert.That(() => LeakAssert.Collected(new Page(), Knowing("Settings.Chagned")), Throws.ArgumentException.With.Message.Contains("names no member"));

    private static LeakOptions Knowing(string reference) => NoWait with { KnownLeaks = [new KnownLeak(reference, "the vendor has a fix in hand")] };
}
