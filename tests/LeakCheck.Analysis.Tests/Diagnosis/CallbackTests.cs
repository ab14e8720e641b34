using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Diagnosis;

internal sealed class CallbackTests : HeapTest
{
    [Test]
    public void A_stored_lambda_is_named_with_its_property()
    {
        var page = new Page();
        App.Settings.Callback = page.Lambda();
        AssertLeaks(page, LeakKind.StoredCallback, """
            `page` (Page) is still alive: it is captured by a callback stored in Settings.Callback.

              static App.Settings           Settings
              └─ property Callback          Action ← cut here, at CallbackTests.cs:#
                 └─ lambda in Page.Lambda   Page.cs:#
                    └─ captured `this`      Page (keeps # alive)

            Fix: clear Settings.Callback once the callback has run or is no longer wanted, or let the callback hold the Page weakly.
                 The assignment is at CallbackTests.cs:#, in CallbackTests.A_stored_lambda_is_named_with_its_property.
            Leak 95a30f7a
            """);

        App.Settings.Callback = null;
        AssertReleased(page);
    }

    [Test]
    public void A_local_function_is_named_with_the_method_that_contains_it()
    {
        var page = new Page();
        App.Settings.Callback = page.LocalFunction();
        AssertLeaks(page, LeakKind.StoredCallback, """
            `page` (Page) is still alive: it is captured by a callback stored in Settings.Callback.

              static App.Settings                                 Settings
              └─ property Callback                                Action ← cut here, at CallbackTests.cs:#
                 └─ local function Redraw in Page.LocalFunction   Page.cs:#
                    └─ captured `this`                            Page (keeps # alive)

            Fix: clear Settings.Callback once the callback has run or is no longer wanted, or let the callback hold the Page weakly.
                 The assignment is at CallbackTests.cs:#,
                 in CallbackTests.A_local_function_is_named_with_the_method_that_contains_it.
            Leak 3f8f148e
            """);

        App.Settings.Callback = null;
        AssertReleased(page);
    }

    [Test]
    public void A_completion_in_a_collection_is_named_with_the_captured_variable()
    {
        var page = new Page();
        var completions = App.Keep(new Dictionary<int, List<Action>>());
        completions[7] = [Page.RefreshOf(page)];
        AssertLeaks(page, LeakKind.StoredCallback, """
            `page` (Page) is still alive: it is captured by a callback kept in App.State.

              static App.State                 Dictionary<int, List<Action>> ← cut here
              └─ value of an entry
                 └─ lambda in Page.RefreshOf   Page.cs:#
                    └─ captured `page`         Page (keeps # alive)

            Fix: remove the callback from App.State once it has run or is no longer wanted,
                 or let the callback hold the Page weakly.
            Leak 70799730
            """);

        completions.Remove(7);
        AssertReleased(page);
    }

    [Test]
    public void A_variable_that_only_a_sibling_lambda_uses_is_told_apart()
    {
        var page = new Page();
        App.Settings.Callback = Page.CountBesideSibling(page, 3);
        AssertLeaks(page, LeakKind.SharedClosure, """
            `page` (Page) is still alive:
            it is kept by the lambda in Page.CountBesideSibling, which never uses `page` but shares its closure with code that does.

              static App.Settings                       Settings
              └─ property Callback                      Func<int>
                 └─ lambda in Page.CountBesideSibling   Page.cs:#
                    └─ captured `page`                  Page (keeps # alive) ← cut here

            Fix: the compiler keeps all the captured variables of a scope in one object.
                 Create this lambda in a method of its own, and pass it only what it uses.
            Leak c7d68ad6
            """);

        App.Settings.Callback = Page.Count(3);
        AssertReleased(page);
    }

    [Test]
    public void So_is_a_this_that_only_a_sibling_lambda_uses()
    {
        var page = new Page();
        App.Settings.Callback = page.CountBesideSibling(3);
        AssertLeaks(page, LeakKind.SharedClosure, """
            `page` (Page) is still alive:
            it is kept by the lambda in Page.CountBesideSibling, which never uses `this` but shares its closure with code that does.

              static App.Settings                       Settings
              └─ property Callback                      Func<int>
                 └─ lambda in Page.CountBesideSibling   Page.cs:#
                    └─ captured `this`                  Page (keeps # alive) ← cut here

            Fix: the compiler keeps all the captured variables of a scope in one object.
                 Create this lambda in a method of its own, and pass it only what it uses.
            Leak 410a85b1
            """);

        App.Settings.Callback = Page.Count(3);
        AssertReleased(page);
    }

    [Test]
    public void A_suspended_iterator_is_named_with_its_variable()
    {
        var page = new Page();
        App.Keep(Page.Lines(page).GetEnumerator()).MoveNext();
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is kept by the iterator Page.Lines in the static App.State.

              static App.State         Roots.cs:# ← cut here
              └─ iterator Page.Lines   Page.cs:#
                 └─ variable `page`    Page (keeps # alive)

            Fix: when the Page is done, clear App.State or make the iterator Page.Lines let go of it.
                 The assignment is at Roots.cs:#, in App.Keep.
            Leak 4c8a61a7
            """);

        App.State = null;
        AssertReleased(page);
    }
}
