using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public class LongPathTests : DiagnosisTest
{
    [Test]
    public void A_million_links_make_a_short_trace()
    {
        var page = new Page();
        Stage(() => App.State = Chain(page, 1_000_000, next => new Link(next)));

        var leak = LeakOf(page);
        AssertText(leak.ToString(), """
            `page` (Page) is still alive: static App.State leads to it.

              static App.State                  Link
              └─ property Next                  Link
                 └─ … 999,998 more references
                    └─ property Next            Page (keeps # alive)

            Leak e2929743
            """);
        Assert.That(leak.Traces[0].RawPath, Has.Count.LessThan(250));

        App.State = null;
        LeakAssert.Collected(page);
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
        App.State = Chain(page, 50_000, next => new Link(new Settings { Callback = Page.RefreshOf(new Page { Content = next }) }));

        Assert.That(LeakOf(page).Traces[0].Steps, Has.Count.LessThan(25));
    }

    private static object Chain(object end, int length, Func<object, object> link)
    {
        for (var i = 0; i < length; i++)
            end = link(end);
        return end;
    }
}

internal sealed class Link(object next)
{
    public object Next { get; } = next;
}
