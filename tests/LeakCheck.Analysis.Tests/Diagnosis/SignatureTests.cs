using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Diagnosis;

internal sealed class SignatureTests : HeapTest
{
    [Test]
    public void The_position_in_a_collection_is_no_part_of_it() => Assert.That(
        SignatureOf(page => App.Cache = new List<Page> { page }),
        Is.EqualTo(SignatureOf(page => App.Cache = new List<Page> { new(), new(), page })));

    [Test]
    public void Lines_and_compiler_ordinals_are_no_part_of_it() => Assert.That(
        SignatureOf(page => App.Settings.Callback = Overloads.Make(page)),
        Is.EqualTo(SignatureOf(page => App.Settings.Callback = Overloads.Make(page, 2))));

    [Test]
    public void The_way_to_the_publisher_is_no_part_of_it() => Assert.That(
        SignatureOf(page => page.Open(App.Settings)),
        Is.EqualTo(SignatureOf(page => page.Open(App.Keep(new List<Settings> { new() })[0]))));

    [Test]
    public void The_name_that_the_test_uses_is_no_part_of_it()
    {
        var other = new Page();
        other.Open(App.Settings);

        Assert.That(LeakOf(other).Signature, Is.EqualTo(SignatureOf(page => page.Open(App.Settings))));
    }

    [Test]
    public void Different_causes_have_different_signatures()
    {
        Action<Page>[] causes =
        [
            page => page.Open(App.Settings),
            page => App.Settings.Changed += page.OnChanged,
            page => App.Settings.Saved += page.OnChanged,
            page => App.Settings.Callback = page.Lambda(),
            page => App.Settings.Callback = page.LocalFunction(),
            page => App.Settings.Callback = Page.RefreshOf(page),
            page => App.State = page,
            page => App.Cache = page,
            page => App.State = new Link(page),
            page => App.State = new List<Page> { page },
            page => App.Keep(new CancellationTokenSource()).Token.Register(page.Refresh),
            page => App.Keep(new CancellationTokenSource()).Token.Register(page.Dispose),
            page => _ = page.LoadAsync(App.Keep(new TaskCompletionSource()).Task),
            page => _ = Page.RefreshAfterAsync(page, App.Keep(new TaskCompletionSource()).Task),
        ];

        Assert.That(causes.Select(SignatureOf), Is.Unique);
    }

    private string SignatureOf(Action<Page> leak)
    {
        var page = new Page();
        leak(page);
        return LeakOf(page).Signature;
    }
}

/// <summary>Stands for one method before and after an edit that moves its lambda and renumbers it.</summary>
internal static class Overloads
{
    public static Action Make(Page page) => () => page.Refresh();

    public static Action Make(Page page, int times)
    {
        Array.ForEach([times], static count => ArgumentOutOfRangeException.ThrowIfNegative(count));
        return () => page.Refresh();
    }
}
