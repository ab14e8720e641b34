using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Diagnosis;

internal sealed class LongPathTests : HeapTest
{
    [Test]
    public void A_hundred_thousand_links_make_a_short_trace()
    {
        var page = new Page();
        App.State = Chain(page, 100_000, next => new Link(next));

        var leak = LeakOf(page);
        AssertText(leak.ToString(), """
            `page` (Page) is still alive: it is in Link.Next.

              static App.State                 Link
              └─ property Next                 Link
                 └─ … 99,998 more references
                    └─ property Next           Page (keeps # alive) ← cut here, at Holders.cs:#

            Fix: make Link.Next settable and clear it when the Page is done, or make it a weak reference.
                 The assignment is at Holders.cs:#, in the Link constructor.
            Leak c674e70d
            """);
        Assert.That(leak.Traces[0].RawPath, Has.Count.LessThan(250));

        App.State = null;
        AssertReleased(page);
    }

    [Test]
    public void The_length_of_a_chain_is_no_part_of_its_signature()
    {
        var signatures = Array.ConvertAll([1, 2, 3, 500], length =>
        {
            var page = new Page();
            App.State = Chain(page, length, next => new Link(next));
            return LeakOf(page).Signature;
        });

        Assert.That(signatures.Distinct().Count(), Is.EqualTo(1));
    }

    [Test]
    public void A_long_path_that_alternates_between_types_is_short_too()
    {
        var page = new Page();
        App.State = Chain(page, 5_000, next => new Link(Calling(new Page { Content = next })));

        Assert.That(LeakOf(page).Traces[0].Steps, Has.Count.LessThan(25));

        static Settings Calling(Page page) => new() { Callback = Page.RefreshOf(page) };
    }

    private static object Chain(object end, int length, Func<object, object> link)
    {
        for (var i = 0; i < length; i++)
            end = link(end);
        return end;
    }
}
