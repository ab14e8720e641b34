using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// One question about who holds some objects: what counts as a root, and what has been ruled out so far.
/// </summary>
internal sealed class Inquiry
{
    /// <param name="heap">The heap.</param>
    /// <param name="subjects">The objects in question.</param>
    /// <param name="scope">The test that asks.</param>
    /// <param name="carriers">The collections that the test used to hand subjects over.</param>
    public Inquiry(KnownHeap heap, IEnumerable<Node> subjects, TestScope scope, IEnumerable<Node> carriers)
    {
        Heap = heap;
        Subjects = [.. subjects.Where(node => node.Exists)];
        Scope = scope;
        Handed = new HandedCollections(heap, carriers.Where(node => node.Exists).ToHashSet(), Subjects);
        Scaffolding = new Scaffolding(heap, scope, Subjects, Handed);
        Exempt = new EdgeSet(heap.Graph);
        (Severed, Postponed) = (new EdgeSet(heap.Graph), new EdgeSet(heap.Graph));
    }

    private Inquiry(Inquiry original)
    {
        (Heap, Subjects, Scope) = (original.Heap, original.Subjects, original.Scope);
        (Handed, Scaffolding, Exempt) = (original.Handed, original.Scaffolding, original.Exempt);
        (IsStrict, Sources, SubjectNames) = (original.IsStrict, original.Sources, original.SubjectNames);
        (Severed, Postponed) = (new EdgeSet(Heap.Graph), new EdgeSet(Heap.Graph));
    }

    public KnownHeap Heap { get; }

    public HashSet<Node> Subjects { get; }

    /// <summary>The expressions by which the test refers to the subjects.</summary>
    public IReadOnlyList<string> SubjectNames { get; init; } = [];

    public TestScope Scope { get; }

    public HandedCollections Handed { get; }

    public Scaffolding Scaffolding { get; }

    /// <summary>
    /// Whether all counts that the collector counts: the test's own references and the finalizer queue.
    /// </summary>
    public bool IsStrict { get; init; }

    /// <summary>Whether a test takes part, whose own variables do not count.</summary>
    public bool ExemptsTest => !IsStrict && Scope.Threads.Count > 0;

    /// <summary>The only roots, when the question is about given objects and not the whole process.</summary>
    public IReadOnlyList<Root>? Sources { get; set; }

    /// <summary>References that <see cref="PathExemptions"/> has found not to count.</summary>
    public EdgeSet Exempt { get; }

    /// <summary>References that are taken as already cut, so that the next holder shows.</summary>
    public EdgeSet Severed { get; }

    /// <summary>
    /// References that are followed only when nothing else is left, because a trace through them misleads.
    /// </summary>
    public EdgeSet Postponed { get; }

    /// <summary>Roots that are taken as gone.</summary>
    public HashSet<(RootKind Kind, Node Node)> Dropped { get; } = [];

    /// <summary>A question about what given objects lead to. No test takes part in it.</summary>
    public static Inquiry From(KnownHeap heap, Root source, IEnumerable<Node> subjects) =>
        new(heap, subjects, TestScope.None(heap), []) { Sources = [source] };

    public bool Counts(Edge edge) => !Severed.Contains(edge) && !Exempt.Contains(edge);

    public bool Counts(Root root) =>
        !Dropped.Contains((root.Kind, root.Node)) && !(root.Via is { } via && Severed.Contains(via));

    /// <summary>The same question with no holder taken as fixed.</summary>
    public Inquiry Afresh() => new(this);
}
