using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Tracing;

internal enum Role
{
    /// <summary>A root that is not a static.</summary>
    Root,

    /// <summary>A field or property, static or not.</summary>
    Member,
    Event,

    /// <summary>A delegate's method.</summary>
    Handler,

    /// <summary>A captured variable, or the object that a delegate is bound to.</summary>
    Captured,

    /// <summary>An <c>async</c> method or iterator.</summary>
    Suspended,

    /// <summary>One of its variables.</summary>
    Local,
    WeakValue,

    /// <summary>The inside of a library, as one step.</summary>
    Plumbing,

    /// <summary>References that are left out.</summary>
    Gap,
}

/// <summary>A step of a trace, with what the diagnosis needs to know about it.</summary>
/// <param name="Role">What sort of reference it is.</param>
/// <param name="Description">Its text.</param>
/// <param name="Node">The object that it leads to.</param>
internal sealed record Step(Role Role, string Description, int Node)
{
    /// <summary>What the step adds to a signature. It must not depend on the build, on lines, indexes or ordinals.</summary>
    public required string Identity { get; init; }

    /// <summary>The references that the step stands for. Some steps only describe an object, and have none.</summary>
    public IReadOnlyList<Edge> Edges { get; init; } = [];

    /// <summary>How a sentence refers to the step: <c>Settings.Changed</c>, or a variable's name.</summary>
    public string? Reference { get; init; }

    public SourceLine? Location { get; init; }

    public HeapField? Field { get; init; }

    public StaticField? Static { get; init; }

    public HeapMethod? Method { get; init; }

    public Mechanism? Mechanism { get; init; }

    /// <summary>Whether the type of <see cref="Node"/> would only distract.</summary>
    public bool HidesType { get; init; }
}
