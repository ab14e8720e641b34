using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Diagnosis;

internal sealed class SeveralLeaksTests : HeapTest
{
    [Test]
    public void Every_independent_holder_is_shown()
    {
        var page = new Page();
        page.Open(App.Settings);
        App.Cache = new List<Page> { page };
        AssertText(LeakOf(page).ToString(), """
            `page` (Page) is still alive: 2 independent holders must let go.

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

            Holder 2 of 2: it is in the static collection App.Cache.

              static App.Cache   List<Page> ← cut here, at SeveralLeaksTests.cs:#
              └─ item            Page (keeps # alive)

            Fix: remove the Page from App.Cache when it is done. A cache needs a limit, or weak references.
                 The call to Add is at SeveralLeaksTests.cs:#, in SeveralLeaksTests.Every_independent_holder_is_shown.
            Leak a4cec39b
            """);

        page.Close(App.Settings);
        Assert.That(LeakOf(page).Traces.Single().BlamedReference, Is.EqualTo("App.Cache"));
        App.Cache = null;
        AssertReleased(page);
    }

    [TestCase(5, false)]
    [TestCase(6, true)]
    public void Five_holders_are_shown_and_any_more_are_owned_up_to(int holders, bool hasMore)
    {
        var page = new Page();
        page.Open(App.Settings);
        App.Settings.Changed += page.OnChanged;
        App.Settings.Saved += page.OnChanged;
        App.Settings.Callback = page.Lambda();
        App.State = page;
        App.Cache = holders == 6 ? page : null;

        var leak = LeakOf(page);

        var ownsUp = leak.ToString().Contains("There are more holders than these", StringComparison.Ordinal);
        Assert.That((leak.Traces.Count, ownsUp), Is.EqualTo((5, hasMore)));
    }

    [Test]
    public void Two_events_of_one_publisher_are_two_holders()
    {
        var page = new Page();
        App.Settings.Changed += page.OnChanged;
        App.Settings.Saved += page.OnChanged;

        Assert.That(Blamed(LeakOf(page)), Is.EquivalentTo(["Settings.Changed", "Settings.Saved"]));
    }

    [Test]
    public void Two_ways_to_one_publisher_are_one_holder()
    {
        var page = new Page();
        page.Open(App.Settings);
        App.State = App.Settings;

        Assert.That(Blamed(LeakOf(page)), Is.EqualTo(["Settings.Changed"]));
    }

    [Test]
    public void Holders_of_different_parts_of_one_owner_are_all_shown()
    {
        var content = new Page();
        var owner = new Page { Content = content };
        owner.Open(App.Settings);
        App.Settings.Callback = owner.Lambda();

        Assert.That(Blamed(LeakOf(content)), Is.SupersetOf(["Settings.Changed", "Settings.Callback"]));
    }

    [Test]
    public void A_leak_that_only_another_holds_is_folded_under_it()
    {
        var (page, content) = (new Page(), new Page());
        page.Content = content;
        page.Open(App.Settings);

        AssertText(LeaksOf([(content, "content"), (page, "page")]).Single().ToString(), """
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

            Alive only through this leak: `content` (Page).
            """);
    }

    [Test]
    public void A_leak_with_a_holder_of_its_own_is_not_folded()
    {
        var (page, content) = (new Page(), new Page());
        page.Content = App.State = content;
        page.Open(App.Settings);

        var leaks = LeaksOf([(content, "content"), (page, "page")]);

        Assert.That(leaks.SelectMany(Blamed), Is.EquivalentTo(["Settings.Changed", "App.State"]));
    }

    [Test]
    public void Many_objects_with_one_cause_are_one_trace()
    {
        var pages = Enumerable.Range(0, 1_200).Select(_ => new Page()).ToList();
        pages.ForEach(page => page.Open(App.Settings));
        var subjects = pages.ConvertAll(page => ((object)page, (string?)null));
        AssertText(LeaksOf(subjects).Single().ToString(), """
            1,200 Page objects are still alive. For each, it is subscribed to Settings.Changed.

              static App.Settings         Settings
              └─ event Changed            Page.cs:# ← cut here
                 └─ lambda in Page.Open   Page.cs:#
                    └─ captured `this`    Page (together they keep # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done.
                 Writing the lambda a second time makes another delegate, which removes nothing.
                 The += is at Page.cs:#, in Page.Open.
                 The -= at Page.cs:#, in Page.Close, has not undone it.
            Leak 17a348bd
            """);

        pages.ForEach(page => page.Close(App.Settings));
        Assert.That(LeaksOf(subjects), Is.Empty);
    }
}
