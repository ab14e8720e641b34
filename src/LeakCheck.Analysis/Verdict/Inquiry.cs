using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Verdict;

/// <summary>One question about who holds some objects: what counts as a root, and what has been ruled out so far.</summary>
internal sealed class Inquiry
{
    /// <param name="heap">The heap.</param>
    /// <param name="subjects">The objects in question.</param>
    /// <param name="scope">The test that asks.</param>
    /// <param name="carriers">The collections that the test used to hand subjects over.</param>
    public Inquiry(Snapshot heap, IEnumerable<int> subjects, TestScope scope, IEnumerable<int> carriers)
    {
        Heap = heap;
        Subjects = [.. subjects.Where(node => node != 0)];
        Scope = scope;
        Carriers = [.. carriers.Where(node => node != 0)];
        Scaffolding = new Scaffolding(heap, scope, Subjects, Carriers);
        (Severed, Postponed) = (new EdgeSet(heap.Graph), new EdgeSet(heap.Graph));
    }

    private Inquiry(Inquiry original)
    {
        (Heap, Subjects, Scope, Carriers, Scaffolding) = (original.Heap, original.Subjects, original.Scope, original.Carriers, original.Scaffolding);
        (KnowsWhatTestHolds, IsStrict, Sources) = (original.KnowsWhatTestHolds, original.IsStrict, original.Sources);
        (Severed, Postponed) = (new EdgeSet(Heap.Graph), new EdgeSet(Heap.Graph));
    }

    public Snapshot Heap { get; }

    public HashSet<int> Subjects { get; }

    public TestScope Scope { get; }

    public HashSet<int> Carriers { get; }

    public Scaffolding Scaffolding { get; }

    /// <summary>Whether the test's frames have been looked through, which the first search does.</summary>
    public bool KnowsWhatTestHolds { get; set; }

    /// <summary>Whether everything counts that the collector counts: the test's own references and the finalizer queue.</summary>
    public bool IsStrict { get; init; }

    /// <summary>The only roots, when the question is about given objects and not the whole process.</summary>
    public IReadOnlyList<Root>? Sources { get; set; }

    /// <summary>References that are taken as already cut, so that the next holder shows.</summary>
    public EdgeSet Severed { get; }

    /// <summary>References that are followed only when nothing else is left, because a trace through them misleads.</summary>
    public EdgeSet Postponed { get; }

    /// <summary>Roots that are taken as gone.</summary>
    public HashSet<(RootKind Kind, int Node)> Dropped { get; } = [];

    /// <summary>A question about what given objects lead to. No test takes part in it.</summary>
    public static Inquiry From(Snapshot heap, Root source, IEnumerable<int> subjects) => new(heap, subjects, new TestScope(heap, 0, 0), []) { Sources = [source] };

    public bool Counts(Root root) => !Dropped.Contains((root.Kind, root.Node)) && !(root.Via is { } via && Severed.Contains(via));

    /// <summary>The same question with nothing ruled out.</summary>
    public Inquiry Afresh() => new(this);
}
