using static LeakCheck.Tests.Diagnosis.Failures;
using Table = System.Runtime.CompilerServices.ConditionalWeakTable<object, object>;

namespace LeakCheck.Tests.Diagnosis;

/// <summary>Debug and Release compile closures and state machines differently, and a baseline must fit both.</summary>
public class SignatureTests : DiagnosisTest
{
    /// <summary>The same signatures as in the texts that LeakCheck.Analysis.Tests pins.</summary>
    private static readonly Dictionary<string, (Action<Page> Leak, string Signature)> Causes = new()
    {
        ["method"] = (page => App.Settings.Saved += page.OnChanged, "ea265145"),
        ["lambda"] = (page => page.Open(App.Settings), "17a348bd"),
        ["local function"] = (page => App.Settings.Callback = page.LocalFunction(), "3f8f148e"),
        ["shared variable"] = (page => App.Settings.Callback = Page.CountBesideSibling(page, 3), "c7d68ad6"),
        ["shared this"] = (page => App.Settings.Callback = page.CountBesideSibling(3), "410a85b1"),
        ["iterator"] = (page => App.Keep(Page.Lines(page).GetEnumerator()).MoveNext(), "4c8a61a7"),
        ["async method"] = (page => _ = page.LoadAsync(Pending()), "a317369e"),
        ["async variable"] = (page => _ = Page.RefreshAfterAsync(page, Pending()), "8ed678a5"),
        ["generic static"] = (page => Registry<int?>.Shelf<Page>.Items = [(1, [page])], "1fcdde1e"),
        ["weak table"] = (page => App.Keep(new Table()).Add(App.Settings, page), "52224603"),
    };

    private static IEnumerable<string> Names => Causes.Keys;

    [TearDown]
    public void Clear_the_registry() => Registry<int?>.Shelf<Page>.Items = null;

    [TestCaseSource(nameof(Names))]
    public void It_is_the_same_in_every_build(string cause)
    {
        var page = new Page();
        Causes[cause].Leak(page);

        Assert.That(LeakOf(page).Signature, Is.EqualTo(Causes[cause].Signature));
    }

    [Test]
    public void Collections_that_no_member_names_differ_by_their_type()
    {
        var (listed, queued) = (new Page(), new Page());
        var (list, queue) = (new List<Page> { listed }, new Queue<Page>([queued]));

        Assert.That(LeakOf(listed).Signature, Is.Not.EqualTo(LeakOf(queued).Signature));
        GC.KeepAlive(list);
        GC.KeepAlive(queue);
    }

    private static Task Pending() => App.Keep(new TaskCompletionSource()).Task;
}
