using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Knowledge;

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

    /// <summary>A reference that is in no field, such as a weak table's from a key to its value.</summary>
    Attached,

    /// <summary>The inside of a library, as one step.</summary>
    Plumbing,

    /// <summary>References that are left out.</summary>
    Gap,
}

/// <summary>What rules need to know about a step besides its role, so that none has to read its text.</summary>
[Flags]
internal enum StepTraits
{
    None = 0,

    /// <summary>It keeps an event's handlers, although it is not shown as an event.</summary>
    Subscription = 1,

    /// <summary>It is work that will call the user's code.</summary>
    Work = 2,

    /// <summary>It leads from a task to what waits for it.</summary>
    Wait = 4,

    /// <summary>It is a callback that LeakCheck handed out.</summary>
    Probe = 8,

    /// <summary>It is a thread, as a root.</summary>
    Thread = 16,

    /// <summary>It is a <c>GCHandle</c> that some code allocated, as a root.</summary>
    Handle = 32,
}

/// <summary>A step of a trace, with what the diagnosis needs to know about it.</summary>
/// <param name="Role">What sort of reference it is.</param>
/// <param name="Description">Its text.</param>
/// <param name="Node">The object that it leads to.</param>
internal sealed record Step(Role Role, string Description, Node Node)
{
    /// <summary>What it adds to a signature. It must not depend on the build, on lines, indexes or ordinals.</summary>
    public required string Identity { get; init; }

    public StepTraits Traits { get; init; }

    /// <summary>The references that the step stands for. Some steps only describe an object, and have none.</summary>
    public IReadOnlyList<Edge> Edges { get; init; } = [];

    /// <summary>How a sentence refers to the step: <c>Settings.Changed</c>, or a variable's name.</summary>
    public string? Reference { get; init; }

    public SourceLine? Location { get; init; }

    public HeapField? Field { get; init; }

    public StaticField? Static { get; init; }

    public HeapMethod? Method { get; init; }

    /// <summary>The library that is asked whether this step is at fault.</summary>
    public Library? Library { get; init; }

    /// <summary>Whether the type of <see cref="Node"/> would only distract.</summary>
    public bool HidesType { get; init; }

    /// <summary>Whether it leads to an item of a collection.</summary>
    public bool IsItem => Library?.IsCollection == true;

    /// <summary>Whether it says no more than that one object contains another.</summary>
    public bool IsNeutral => Library?.IsNeutral == true;

    public bool Has(StepTraits trait) => Traits.HasFlag(trait);

    /// <summary>The same references as the event that they implement.</summary>
    public Step AsEvent(string description, string identity, string reference) => this with
    {
        Role = Role.Event,
        Description = description,
        Identity = identity,
        Reference = reference,
        Library = null,
        HidesType = true,
    };
}
