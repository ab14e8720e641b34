using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public class CollectionTests : DiagnosisTest
{
    private static readonly Comparer<Page> AnyOrder = Comparer<Page>.Create((left, right) => left.GetHashCode().CompareTo(right.GetHashCode()));

    private static readonly Dictionary<string, Func<Page[], object>> Makers = new()
    {
        ["array"] = pages => pages.ToArray(),
        ["list"] = pages => pages.ToList(),
        ["linked list"] = pages => new LinkedList<Page>(pages),
        ["queue"] = pages => new Queue<Page>(pages),
        ["stack"] = pages => new Stack<Page>(pages),
        ["priority queue"] = pages => new PriorityQueue<Page, int>(pages.Select((page, i) => (page, i))),
        ["set"] = pages => pages.ToHashSet(),
        ["sorted set"] = pages => new SortedSet<Page>(pages, AnyOrder),
        ["dictionary keys"] = pages => pages.ToDictionary(page => page, _ => 0),
        ["dictionary values"] = pages => Numbered(pages),
        ["sorted dictionary"] = pages => new SortedDictionary<int, Page>(Numbered(pages)),
        ["sorted list"] = pages => new SortedList<int, Page>(Numbered(pages)),
        ["observable collection"] = pages => new ObservableCollection<Page>(pages),
        ["array list"] = pages => new ArrayList(pages),
        ["hashtable"] = pages => new Hashtable(Numbered(pages)),
        ["concurrent dictionary"] = pages => new ConcurrentDictionary<int, Page>(Numbered(pages)),
        ["concurrent queue"] = pages => new ConcurrentQueue<Page>(pages),
        ["concurrent stack"] = pages => new ConcurrentStack<Page>(pages),
        ["concurrent bag"] = pages => new ConcurrentBag<Page>(pages),
        ["immutable array"] = pages => pages.ToImmutableArray(),
        ["immutable list"] = pages => pages.ToImmutableList(),
        ["immutable set"] = pages => pages.ToImmutableHashSet(),
        ["immutable stack"] = pages => ImmutableStack.Create(pages),
        ["immutable dictionary"] = pages => Numbered(pages).ToImmutableDictionary(),
        ["frozen dictionary"] = pages => Numbered(pages).ToFrozenDictionary(),
    };

    private static IEnumerable<string> Collections => Makers.Keys;

    [TestCaseSource(nameof(Collections))]
    public void A_collection_is_one_step(string collection)
    {
        var page = new Page();
        Fill(collection, page);

        var trace = LeakOf(page).Traces.Single();
        Assert.That((trace.Kind, trace.BlamedReference, trace.Steps.Count), Is.EqualTo((LeakKind.StaticCollection, "App.Cache", 2)), trace.ToString());

        Fill(collection, new Page());
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_static_cache_is_named_without_its_keys()
    {
        var page = new Page();
        var cache = App.Keep(new Dictionary<string, Page> { ["a secret"] = page });
        AssertLeaks(page, LeakKind.StaticCollection, """
            `page` (Page) is still alive: it is in the static collection App.State.

              static App.State       Dictionary<string, Page> ← cut here
              └─ value of an entry   Page (keeps # alive)

            Fix: remove the Page from App.State when it is done. A cache needs a limit, or weak references.
            Leak 3ac2a6a2
            """);

        cache.Clear();
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_static_property_is_named()
    {
        var page = new Page();
        App.State = page;
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is in the static App.State.

              static App.State   Page (keeps # alive) ← cut here

            Fix: set App.State to null when the Page is done.
            Leak 28953708
            """);

        App.State = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_member_of_a_static_object_is_named()
    {
        var page = new Page();
        var shell = App.Keep(new Page { Content = page });
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is in Page.Content of the static App.State.

              static App.State      Page
              └─ property Content   Page (keeps # alive) ← cut here

            Fix: clear Page.Content when the Page is done, or make it a weak reference. If the Page should be gone too, clear App.State.
            Leak c5f8e47a
            """);

        shell.Content = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_private_static_of_a_library_is_not_for_the_user_to_clear()
    {
        var page = new Page();
        AppContext.SetData(nameof(CollectionTests), page);
        AssertLeaks(page, LeakKind.StaticCollection, """
            `page` (Page) is still alive: it is in the static collection AppContext.s_dataStore.

              static AppContext.s_dataStore   Dictionary<string, object> ← cut here
              └─ value of an entry            Page (keeps # alive)

            Fix: AppContext.s_dataStore belongs to a library. Undo the call that handed this to AppContext; if there is no way to, mark AppContext.s_dataStore as a known leak.
            Leak 651e1d7a
            """);

        AppContext.SetData(nameof(CollectionTests), null);
        LeakAssert.Collected(page);
    }

    [Test]
    public void Generic_and_nested_types_are_spelled_as_in_source()
    {
        var page = new Page();
        Stage(() => Registry<int?>.Shelf<Page>.Items = [(1, [page])]);
        AssertLeaks(page, LeakKind.StaticCollection, """
            `page` (Page) is still alive: it is in the static collection Registry<int?>.Shelf<Page>.Items.

              static Registry<int?>.Shelf<Page>.Items   List<(int?, Page[])> ← cut here
              └─ item                                   Page (keeps # alive)

            Fix: remove the Page from Registry<int?>.Shelf<Page>.Items when it is done. A cache needs a limit, or weak references.
            Leak 1fcdde1e
            """);

        Registry<int?>.Shelf<Page>.Items = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void The_raw_path_keeps_the_fields_that_the_steps_leave_out()
    {
        var page = new Page();
        App.Cache = new List<Page> { page };

        Assert.That(LeakOf(page).Traces[0].RawPath, Has.Some.Contains("_items"));
    }

    private static void Fill(string collection, Page page) => App.Cache = Makers[collection]([.. Enumerable.Range(0, 100).Select(i => i == 60 ? page : new Page())]);

    private static Dictionary<int, Page> Numbered(Page[] pages) => pages.Select((page, index) => (index, page)).ToDictionary();
}

internal static class Registry<TKey>
{
    public static class Shelf<TValue>
    {
        public static List<(TKey Key, TValue[] Values)>? Items { get; set; }
    }
}
