using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

/// <summary>What is said when the trace starts at the test.</summary>
public class TestHolderTests : DiagnosisTest
{
    private readonly Shelf shelf = new();

    [Test]
    public void A_collection_in_a_variable_is_told_to_remove_it()
    {
        var page = new Page();
        var open = new List<Page> { page };

        // A variable that is used in a loop has a place of its own, and so a name, in a Release build too.
        while (open.Count < 2)
            open.Add(new Page());
        AssertLeaks(page, LeakKind.HeldByTest, """
            `page` (Page) is still alive: it is in the test's List<Page>.

              the test's variable `open`   List<Page>
              └─ item                      Page (keeps # alive) ← cut here

            Fix: remove the Page from the List<Page> when it is done.
                 The test still holds the List<Page> in `open`.
                 If both should die, check them together with LeakAssert.AllCollected.
            Leak 2e32e9b1
            """);

        open.Clear();
        LeakAssert.Collected(page);
    }

    [Test]
    public void The_member_of_what_the_fixture_holds_is_blamed_and_not_the_fixtures_own()
    {
        var page = new Page();
        shelf.Pages.Add(page);
        AssertLeaks(page, LeakKind.HeldByTest, """
            `page` (Page) is still alive: it is in TestHolderTests.Shelf.Pages.

              the test's fixture     TestHolderTests
              └─ field shelf         TestHolderTests.Shelf
                 └─ property Pages   List<Page> ← cut here, at TestHolderTests.cs:#
                    └─ item          Page (keeps # alive)

            Fix: remove it from TestHolderTests.Shelf.Pages when the Page is done.
                 The call to Add is at TestHolderTests.cs:#,
                 in TestHolderTests.The_member_of_what_the_fixture_holds_is_blamed_and_not_the_fixtures_own.
                 The test's fixture holds the TestHolderTests.Shelf.
                 If both should die, check them together with LeakAssert.AllCollected;
                 after a test, mark that member [MustBeCollected].
            Leak ac51cca0
            """);

        shelf.Pages.Clear();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_publisher_that_only_the_test_holds_is_pointed_out()
    {
        var (page, settings) = (new Page(), new Settings());
        page.Open(settings);
        AssertLeaks(page, LeakKind.InstanceEvent, """
            `page` (Page) is still alive: it is subscribed to Settings.Changed.

              the test's variable `settings`   Settings
              └─ event Changed                 Page.cs:# ← cut here
                 └─ lambda in Page.Open        Page.cs:#
                    └─ captured `this`         Page (keeps # alive)

            Fix: keep the handler in a field and remove it with -= when the Page is done.
                 Writing the lambda a second time makes another delegate, which removes nothing.
                 The += is at Page.cs:#, in Page.Open.
                 The -= at Page.cs:#, in Page.Close, has not undone it.
            Leak 17a348bd
            """);

        LeakAssert.AllCollected([page, settings]);
    }

    [Test]
    public void A_method_that_waits_for_the_tests_task_is_not_to_be_checked_together_with_it()
    {
        var (page, reply) = (new Page(), new TaskCompletionSource());
        _ = page.LoadAsync(reply.Task);

        Assert.That(LeakOf(page).Advice, Does.StartWith("make the awaited task finish").And.Not.Contain("AllCollected"));
        reply.SetResult();
        LeakAssert.Collected(page);
    }

    private sealed class Shelf
    {
        public List<Page> Pages { get; } = [];
    }
}
