using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Tests;

internal sealed class GraphTests
{
    private const int Seeds = 500;

    private static readonly int[] Roots = [0, 1];

    [Test]
    public void A_search_finds_a_shortest_path_to_every_reachable_object_and_to_no_other()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            using var heap = ToyHeap.Random(new Random(seed));
            var search = Searched(heap, []);

            var lengths = search.Entries().ToDictionary(search.NodeOf, entry => search.PathTo(entry).Nodes.Count - 1);

            Assert.That(lengths, Is.EquivalentTo(heap.Distances(Roots, []).ToDictionary(pair => heap.Node(pair.Key), pair => pair.Value)), $"seed {seed}");
        }
    }

    [Test]
    public void A_retained_size_is_what_the_roots_lose_without_the_group()
    {
        var beyondThemselves = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            using var heap = ToyHeap.Random(random);
            var subjects = Enumerable.Range(0, 6).Select(_ => random.Next(heap.References.Length)).Distinct().ToList();
            var search = Searched(heap, subjects);

            // One search measures every group, so each must leave it as it was.
            foreach (var group in subjects.Where(subject => search.Found.ContainsKey(heap.Node(subject))).Chunk(2))
            {
                var lost = heap.Distances(Roots, []).Keys.Except(heap.Distances(Roots, group).Keys).ToList();
                beyondThemselves += lost.Count > group.Length ? 1 : 0;
                Assert.That(RetainedSizes.Of(search, heap.Graph, subjects.ConvertAll(heap.Node), Array.ConvertAll(group, heap.Node)), Is.EqualTo(lost.Sum(heap.SizeOf)), $"seed {seed}");
            }
        }

        Assert.That(beyondThemselves, Is.GreaterThan(Seeds / 5));
    }

    [Test]
    public void An_interior_pointer_belongs_to_the_object_around_it()
    {
        using var heap = ToyHeap.Random(new Random(1));
        var finder = new ObjectFinder(heap.Graph, new Dictionary<ulong, ulong>(), freeSpace: 0);

        foreach (var number in Enumerable.Range(0, heap.References.Length).Reverse())
            Assert.That(finder.Containing(heap.Address(number) + (ulong)heap.SizeOf(number) - 9), Is.EqualTo(heap.Node(number)));
        Assert.That(finder.Containing(0x5000), Is.EqualTo(Node.None));
    }

    [Test]
    public unsafe void A_damaged_heap_is_refused_and_not_searched_around()
    {
        using var heap = new ToyHeap([[1], [2], []]);
        heap.Graph.Image.Words[heap.Node(1).Index + 2] = 0x7777_0000_0000;
        Assert.That(() => Searched(heap, []), Throws.TypeOf<UnsteadyHeapException>().With.Message.Contain("outside the heap"));

        heap.Graph.Image.Words[heap.Node(1).Index + 1] = int.MaxValue;
        Assert.That(() => Searched(heap, []), Throws.TypeOf<UnsteadyHeapException>().With.Message.Contain("past the end"));
    }

    [Test]
    public void A_search_cannot_be_read_once_a_later_one_has_begun()
    {
        using var heap = new ToyHeap([[1], [2], []]);
        var earlier = Searched(heap, []);
        Assert.That(earlier.PathTo(new Entry(2)).Nodes, Has.Count.EqualTo(2));

        Searched(heap, []);
        Assert.That(() => earlier.PathTo(new Entry(2)), Throws.InvalidOperationException);
    }

    private static Search Searched(ToyHeap heap, List<int> subjects)
    {
        var search = new Search(heap.Graph, heap.Workspace);
        subjects.ForEach(subject => search.StopAt(heap.Node(subject)));
        Array.ForEach(Roots, root => search.AddRoot(new Root(RootKind.Handle, heap.Node(root))));
        search.Drain();
        return search;
    }
}
