using LeakCheck.Analysis.Graph;

namespace LeakCheck.Analysis.Knowledge;

/// <summary>A run of references through the insides of one library.</summary>
internal readonly record struct Passage(KnownHeap Heap, Library Library, IReadOnlyList<Edge> Edges)
{
    /// <summary>The type that it starts in.</summary>
    public HeapType First => Heap.TypeOf(Edges[0].From);

    /// <summary>The type that it leads to.</summary>
    public HeapType End => Heap.TypeOf(Edges[^1].To);

    /// <summary>Whether it runs through an object whose type has one of <paramref name="parts"/> in its name.</summary>
    public bool Crosses(params string[] parts) =>
        Crosses(type => parts.Any(part => type.Name.Simple.Contains(part, StringComparison.Ordinal)));

    public bool Crosses(Func<HeapType, bool> test) => Last(test).Exists;

    /// <summary>Whether one of its references is in a field of this name.</summary>
    public bool Follows(string field)
    {
        var heap = Heap;
        return Edges.Any(edge => heap.FieldsOf(edge).FirstOrDefault()?.Name == field);
    }

    /// <summary>Whether it runs through an object in which a <c>bool</c> field of this name is true.</summary>
    public bool HasFlag(string field)
    {
        var heap = Heap;
        return Edges.Any(edge => heap.IsSet(edge.From, field));
    }

    /// <summary>The last object that it runs through whose type passes <paramref name="test"/>, or none.</summary>
    public Node Last(Func<HeapType, bool> test)
    {
        var heap = Heap;
        return Edges.Select(edge => edge.From).LastOrDefault(node => test(heap.TypeOf(node)));
    }

    /// <param name="description">The step's text, if not the library's usual one.</param>
    /// <param name="identity">Its name in signatures, if not the library's.</param>
    public Step AsStep(string? description = null, string? identity = null) =>
        new(Role.Plumbing, description ?? Library.StepName, Edges[^1].To)
        {
            Identity = identity ?? Library.Id,
            Edges = Edges,
            Library = Library,
        };
}
