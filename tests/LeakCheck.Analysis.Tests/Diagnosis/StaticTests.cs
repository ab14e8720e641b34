using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Diagnosis;

internal sealed class StaticTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [typeof(AppContext), typeof(Registry<int?>.Shelf<Page>)];

    [Test]
    public void A_static_property_is_named()
    {
        var page = new Page();
        App.State = page;
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is in the static App.State.

              static App.State   Page (keeps # alive) ← cut here, at StaticTests.cs:#

            Fix: set App.State to null when the Page is done.
                 The assignment is at StaticTests.cs:#, in StaticTests.A_static_property_is_named.
            Leak 28953708
            """);

        App.State = null;
        AssertReleased(page);
    }

    [Test]
    public void A_member_of_a_static_object_is_named()
    {
        var page = new Page();
        var shell = App.Keep(new Page { Content = page });
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is in Page.Content of the static App.State.

              static App.State      Page
              └─ property Content   Page (keeps # alive) ← cut here, at StaticTests.cs:#

            Fix: clear Page.Content when the Page is done, or make it a weak reference.
                 If the Page should be gone too, clear App.State.
                 The assignment is at StaticTests.cs:#, in StaticTests.A_member_of_a_static_object_is_named.
            Leak c5f8e47a
            """);

        shell.Content = null;
        AssertReleased(page);
    }

    [Test]
    public void A_private_static_of_a_library_is_not_for_the_user_to_clear()
    {
        var page = new Page();
        AppContext.SetData(nameof(StaticTests), page);
        Assert.That(LeakOf(page).Traces.Single().FormerSignatures, Is.EqualTo(["651e1d7a"]));
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is kept since a call to AppContext.SetData.

              static AppContext.s_dataStore   Dictionary<string, object>
              └─ AppContext.SetData           Page (keeps # alive) ← cut here, at StaticTests.cs:#

            Fix: call AppContext.SetData again with null when the Page is done.
                 The call to SetData is at StaticTests.cs:#,
                 in StaticTests.A_private_static_of_a_library_is_not_for_the_user_to_clear.
            Leak 1f929093
            """);

        AppContext.SetData(nameof(StaticTests), null);
        AssertReleased(page);
    }

    [Test]
    public void Generic_and_nested_types_are_spelled_as_in_source()
    {
        var page = new Page();
        Registry<int?>.Shelf<Page>.Items = [(1, [page])];
        AssertLeaks(page, LeakKind.StaticCollection, """
            `page` (Page) is still alive: it is in the static collection Registry<int?>.Shelf<Page>.Items.

              static Registry<int?>.Shelf<Page>.Items   List<(int?, Page[])> ← cut here, at StaticTests.cs:#
              └─ item                                   Page (keeps # alive)

            Fix: remove the Page from Registry<int?>.Shelf<Page>.Items when it is done. A cache needs a limit, or weak references.
                 The collection expression is at StaticTests.cs:#,
                 in StaticTests.Generic_and_nested_types_are_spelled_as_in_source.
            Leak 1fcdde1e
            """);

        Registry<int?>.Shelf<Page>.Items = null;
        AssertReleased(page);
    }
}
