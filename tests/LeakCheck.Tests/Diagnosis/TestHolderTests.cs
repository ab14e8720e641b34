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
        AssertLeaks(page, LeakKind.HeldByTest, """
            `page` (Page) is still alive: it is in the test's List<Page>.

              a variable of the test   List<Page>
              └─ item                  Page (keeps # alive) ← cut here

            Fix: remove the Page from the List<Page> when it is done.
            The test still holds the List<Page>. If both should die, check them together with LeakAssert.AllCollected.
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
                 └─ property Pages   List<Page> ← cut here
                    └─ item          Page (keeps # alive)

            Fix: remove it from TestHolderTests.Shelf.Pages when the Page is done.
            The test's fixture holds the TestHolderTests.Shelf. If both should die, check them together with LeakAssert.AllCollected; after a test, mark that member [MustBeCollected].
            Leak ac51cca0
            """);

        shelf.Pages.Clear();
        LeakAssert.Collected(page);
    }

    private sealed class Shelf
    {
        public List<Page> Pages { get; } = [];
    }
}
