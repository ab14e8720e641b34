using System.Collections.ObjectModel;
using System.ComponentModel;
using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public class EventTests : DiagnosisTest
{
    [Test]
    public void A_static_event_is_named_with_its_handler()
    {
        var page = new Page();
        Settings.Reloaded += page.OnChanged;
        AssertLeaks(page, LeakKind.StaticEvent, """
            `page` (Page) is still alive: it is subscribed to the static event Settings.Reloaded.

              static event Settings.Reloaded   ← cut here
              └─ method Page.OnChanged         Page.cs:#
                 └─ its target                 Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
            Leak 23bf9a48
            """);

        Settings.Reloaded -= page.OnChanged;
        LeakAssert.Collected(page);
    }

    [Test]
    public void An_instance_event_is_named_with_the_method_that_contains_the_lambda()
    {
        var page = new Page();
        page.Open(App.Settings);
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to Settings.Changed.

              static App.Settings         Settings
              └─ event Changed            ← cut here
                 └─ lambda in Page.Open   Page.cs:#
                    └─ captured `this`    Page (keeps # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done. Writing the lambda a second time makes another delegate, which removes nothing.
            Leak 17a348bd
            """);

        page.Close(App.Settings);
        LeakAssert.Collected(page);
    }

    [Test]
    public void The_other_subscribers_of_an_event_change_nothing()
    {
        var page = new Page();
        page.Open(App.Settings);
        var alone = LeakOf(page).ToString();
        for (var i = 0; i < 5; i++)
            App.Settings.Changed += new Page().OnChanged;

        Assert.That(LeakOf(page).ToString(), Is.EqualTo(alone));
    }

    [Test]
    public void An_event_with_written_accessors_is_an_event()
    {
        var page = new Page();
        App.Settings.Saved += page.OnChanged;
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to Settings.Saved.

              static App.Settings           Settings
              └─ event Saved                ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
            Leak ea265145
            """);

        App.Settings.Saved -= page.OnChanged;
        LeakAssert.Collected(page);
    }

    [Test]
    public void An_event_whose_field_has_another_name_is_found_through_its_accessor()
    {
        var page = new Page();
        var watcher = App.Keep(new FileSystemWatcher());
        watcher.Deleted += page.OnChanged;
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to FileSystemWatcher.Deleted.

              static App.State              FileSystemWatcher
              └─ event Deleted              ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
            Leak 12fff9ac
            """);
        LeakAssert.Collected(page, new LeakOptions { KnownLeaks = [new KnownLeak("FileSystemWatcher.Deleted", "the same name as in the trace")] });

        watcher.Deleted -= page.OnChanged;
        LeakAssert.Collected(page);
    }

    [Test]
    public void An_event_kept_in_an_event_handler_list_is_an_event()
    {
        var page = new Page();
        var component = App.Keep(new Component());
        component.Disposed += page.OnChanged;
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to Component.Disposed.

              static App.State              Component
              └─ event Disposed             ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
            Leak 05bdb22b
            """);

        component.Disposed -= page.OnChanged;
        LeakAssert.Collected(page);
    }

    [Test]
    public void The_event_of_a_collection_is_not_one_of_its_items()
    {
        var page = new Page();
        var songs = App.Keep(new ObservableCollection<string>());
        songs.CollectionChanged += page.OnChanged;
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to ObservableCollection<string>.CollectionChanged.

              static App.State              ObservableCollection<string>
              └─ event CollectionChanged    ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
            Leak 62b2058e
            """);

        songs.CollectionChanged -= page.OnChanged;
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_static_event_of_the_runtime_is_named()
    {
        var page = new Page();
        AppDomain.CurrentDomain.ProcessExit += page.OnChanged;
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to AppDomain.ProcessExit.

              static AppDomain.s_domain     AppDomain
              └─ event ProcessExit          ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
            Leak 9335a3cc
            """);

        AppDomain.CurrentDomain.ProcessExit -= page.OnChanged;
        LeakAssert.Collected(page);
    }

    [Test]
    public void An_object_that_a_subscriber_owns_is_blamed_on_the_subscription()
    {
        AssertFails(() => LeakAssert.CollectedAfter(() => Page.Opened(content: new object()).Content!, NoWait), """
            object is still alive: Page holds it and is subscribed to Settings.Changed.

              static App.Settings            Settings
              └─ event Changed               ← cut here
                 └─ lambda in Page.Open      Page.cs:#
                    └─ captured `this`       Page
                       └─ property Content   object (keeps # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done. Writing the lambda a second time makes another delegate, which removes nothing.
            If the Page is meant to live on, clear Page.Content instead.
            Leak 29fdc49e
            """);

        LeakAssert.CollectedAfter(() =>
        {
            var page = Page.Opened(content: new object());
            page.Close(App.Settings);
            return page.Content!;
        });
    }

    [Test]
    public void A_publisher_that_only_the_test_holds_is_pointed_out()
    {
        var (page, settings) = (new Page(), new Settings());
        page.Open(settings);
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to Settings.Changed.

              a variable of the test      Settings
              └─ event Changed            ← cut here
                 └─ lambda in Page.Open   Page.cs:#
                    └─ captured `this`    Page (keeps # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done. Writing the lambda a second time makes another delegate, which removes nothing.
            The test still holds the Settings. If both should die, check them together with LeakAssert.AllCollected.
            Leak 17a348bd
            """);

        LeakAssert.AllCollected([page, settings]);
    }
}
