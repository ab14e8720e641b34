using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class QueriesTests : HeapTest
{
    [Test]
    public void A_query_is_named_as_one_and_keeps_its_lambdas()
    {
        var page = new Page();
        var query = App.Keep(new List<int> { 1 }.Where(_ => page.Refreshes == 0));
        AssertLeaks(page, LeakKind.StoredCallback, """
            `page` (Page) is still alive: it is captured by a callback stored in App.State.

              static App.State                                                             LINQ query ← cut here
              └─ inside the LINQ query
                 └─ lambda in QueriesTests.A_query_is_named_as_one_and_keeps_its_lambdas   QueriesTests.cs:#
                    └─ captured `page`                                                     Page (keeps # alive)

            Fix: clear App.State once the callback has run or is no longer wanted, or let the callback hold the Page weakly.
                 The assignment is one of these:
                 - at Roots.cs:#, in App.Keep
                 - at QueriesTests.cs:#, in QueriesTests.A_query_is_named_as_one_and_keeps_its_lambdas
            Leak eaf9cf4d
            """);

        App.State = query.ToList();
        AssertReleased(page);
    }
}
