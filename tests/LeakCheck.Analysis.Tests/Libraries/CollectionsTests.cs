using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class CollectionsTests : HeapTest
{
    private static readonly Comparer<Page> AnyOrder =
        Comparer<Page>.Create((left, right) => left.GetHashCode().CompareTo(right.GetHashCode()));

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
        var summary = (trace.Kind, trace.BlamedReference, trace.Steps.Count);
        Assert.That(summary, Is.EqualTo((LeakKind.StaticCollection, "App.Cache", 2)), trace.ToString());

        App.Cache = null;
        AssertReleased(page);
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
        AssertReleased(page);
    }

    [Test]
    public void The_raw_path_keeps_the_fields_that_the_steps_leave_out()
    {
        var page = new Page();
        App.Cache = new List<Page> { page };

        Assert.That(LeakOf(page).Traces[0].RawPath, Has.Some.Contains("_items"));
    }

    [Test]
    public void A_word_in_the_name_of_an_items_type_says_nothing_about_the_collection()
    {
        var page = new Page();
        var entries = App.Keep(new[] { new AsyncDictionaryEntry(page) });
        Assert.That(LeakOf(page).Traces[0].Steps[1].Description, Is.EqualTo("item, in its Page"));

        Array.Clear(entries);
        AssertReleased(page);
    }

    private static void Fill(string collection, Page page) =>
        App.Cache = Makers[collection]([.. Enumerable.Range(0, 100).Select(i => i == 60 ? page : new Page())]);

    private static Dictionary<int, Page> Numbered(Page[] pages) =>
        pages.Select((page, index) => (index, page)).ToDictionary();

    private readonly record struct AsyncDictionaryEntry(Page Page);
}
