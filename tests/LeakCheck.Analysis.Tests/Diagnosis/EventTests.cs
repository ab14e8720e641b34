using System.Collections.ObjectModel;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Diagnosis;

internal sealed class EventTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [typeof(AppDomain)];

    [Test]
    public void A_static_event_is_named_with_its_handler()
    {
        var page = new Page();
        Settings.Reloaded += page.OnChanged;
        AssertLeaks(page, LeakKind.StaticEvent, """
            `page` (Page) is still alive: it is subscribed to the static event Settings.Reloaded.

              static event Settings.Reloaded   EventTests.cs:# ← cut here
              └─ method Page.OnChanged         Page.cs:#
                 └─ its target                 Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
                 The += is at EventTests.cs:#, in EventTests.A_static_event_is_named_with_its_handler.
                 The -= at EventTests.cs:#, in EventTests.A_static_event_is_named_with_its_handler, has not undone it.
            Leak 23bf9a48
            """);

        Settings.Reloaded -= page.OnChanged;
        AssertReleased(page);
    }

    [Test]
    public void An_instance_event_is_named_with_the_method_that_contains_the_lambda()
    {
        var page = new Page();
        page.Open(App.Settings);
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to Settings.Changed.

              static App.Settings         Settings
              └─ event Changed            Page.cs:# ← cut here
                 └─ lambda in Page.Open   Page.cs:#
                    └─ captured `this`    Page (keeps # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done.
                 Writing the lambda a second time makes another delegate, which removes nothing.
                 The += is at Page.cs:#, in Page.Open.
                 The -= at Page.cs:#, in Page.Close, has not undone it.
            Leak 17a348bd
            """);

        page.Close(App.Settings);
        AssertReleased(page);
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
              └─ event Saved                EventTests.cs:# ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
                 The += is at EventTests.cs:#, in EventTests.An_event_with_written_accessors_is_an_event.
                 The -= at EventTests.cs:#, in EventTests.An_event_with_written_accessors_is_an_event, has not undone it.
            Leak ea265145
            """);

        App.Settings.Saved -= page.OnChanged;
        AssertReleased(page);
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
              └─ event Deleted              EventTests.cs:# ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
                 The += is at EventTests.cs:#, in EventTests.An_event_whose_field_has_another_name_is_found_through_its_accessor.
                 The -= at EventTests.cs:#, in EventTests.An_event_whose_field_has_another_name_is_found_through_its_accessor,
                 has not undone it.
            Leak 12fff9ac
            """);
        Assert.That(LeakOf(page, known: "FileSystemWatcher.Deleted").IsKnown);

        watcher.Deleted -= page.OnChanged;
        AssertReleased(page);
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
              └─ event CollectionChanged    EventTests.cs:# ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
                 The += is at EventTests.cs:#, in EventTests.The_event_of_a_collection_is_not_one_of_its_items.
                 The -= at EventTests.cs:#, in EventTests.The_event_of_a_collection_is_not_one_of_its_items, has not undone it.
            Leak 62b2058e
            """);

        songs.CollectionChanged -= page.OnChanged;
        AssertReleased(page);
    }

    [Test]
    public void A_static_event_of_the_runtime_is_named()
    {
        var page = new Page();
        AppDomain.CurrentDomain.ProcessExit += page.OnChanged;
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to AppDomain.ProcessExit.

              static AppDomain.s_domain     AppDomain
              └─ event ProcessExit          EventTests.cs:# ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: remove Page.OnChanged with -= when the Page is done, once for each +=.
                 The += is at EventTests.cs:#, in EventTests.A_static_event_of_the_runtime_is_named.
                 The -= at EventTests.cs:#, in EventTests.A_static_event_of_the_runtime_is_named, has not undone it.
            Leak 9335a3cc
            """);

        AppDomain.CurrentDomain.ProcessExit -= page.OnChanged;
        AssertReleased(page);
    }

    [Test]
    public void An_object_that_a_subscriber_owns_is_blamed_on_the_subscription()
    {
        var content = new object();
        var page = Page.Opened(content);
        AssertText(LeakOf(content, name: null).ToString(), """
            object is still alive: Page holds it and is subscribed to Settings.Changed.

              static App.Settings            Settings
              └─ event Changed               Page.cs:# ← cut here
                 └─ lambda in Page.Open      Page.cs:#
                    └─ captured `this`       Page
                       └─ property Content   object (keeps # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done.
                 Writing the lambda a second time makes another delegate, which removes nothing.
                 The += is at Page.cs:#, in Page.Open.
                 The -= at Page.cs:#, in Page.Close, has not undone it.
                 If the Page is meant to live on, clear Page.Content instead.
            Leak 29fdc49e
            """);

        page.Close(App.Settings);
        AssertReleased(content);
    }
}
