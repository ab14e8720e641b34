using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>A snapshot, together with what is known about the libraries in it.</summary>
internal sealed record KnownHeap : HeapSnapshot
{
    private readonly LibraryCatalog catalog;
    private readonly Dictionary<HeapType, Library> owners = [];

    public KnownHeap(HeapSnapshot snapshot, LibraryCatalog catalog)
        : base(snapshot) => this.catalog = catalog;

    public IOrigins Origins => catalog;

    public Asker Asker { get; set; } = Asker.Nobody;

    public Library LibraryOf(HeapType type) => owners.GetOrAdd(type, catalog.Owner);

    /// <summary>The same moment as <see cref="HeapSnapshot.StoredView"/> has it, or null without that view.</summary>
    public KnownHeap? UnderStoredNames() => StoredView?.Invoke() is { } view
        ? new KnownHeap(this with { Graph = Graph.SeenBy(view), Runtime = view }, catalog)
        : null;

    /// <summary>The libraries that have one of the hooks.</summary>
    public IEnumerable<THook> Libraries<THook>() => catalog.All.OfType<THook>();

    /// <summary>The list for the whole process that a reference is a link of, or null.</summary>
    public IHasSharedQueue? QueueOf(Edge edge) =>
        Libraries<IHasSharedQueue>().FirstOrDefault(library => library.IsLink(this, edge));

    /// <summary>Must be called once before a search for some subjects.</summary>
    public void Prepare(IReadOnlyList<Node> subjects)
    {
        foreach (var library in Libraries<IHasSpecialSubjects>())
            library.Prepare(this, subjects.Where(node => node.Exists));
    }
}
