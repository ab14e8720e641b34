namespace LeakCheck.DotMemoryUnit;

/// <summary>What a query on traffic can ask. Several arguments mean any of them.</summary>
public class TrafficProperty
{
    internal TrafficProperty()
    {
    }

    /// <summary>The object's own type.</summary>
    public TypeProperty Type { get; } = new(isInterface: false);

    /// <summary>The interfaces that it implements.</summary>
    public TypeProperty Interface { get; } = new(isInterface: true);

    /// <summary>The namespace of its type, or for an array that of its elements.</summary>
    public NamespaceProperty Namespace { get; } = new();

    /// <summary>The assembly of its type, or for an array that of its elements.</summary>
    public AssemblyProperty Assembly { get; } = new();

    internal static TrafficProperty Instance { get; } = new();
}

/// <summary>What a query on live objects can ask.</summary>
public sealed class ObjectProperty : TrafficProperty
{
    private readonly Query leakedOnEventHandler =
        new(candidate => candidate.Record?.OnlyEventsHold[candidate.Index] ?? throw NotForTraffic());

    private ObjectProperty()
    {
    }

    /// <summary>Its generation at the snapshot.</summary>
    public GenerationProperty Generation { get; } = new();

    internal static new ObjectProperty Instance { get; } = new();

    /// <summary>
    /// The objects that handle an event, themselves or through a lambda, and that nothing but events keeps alive.
    /// </summary>
    public Query LeakedOnEventHandler() => leakedOnEventHandler;

    internal static NotSupportedException NotForTraffic() =>
        new("Traffic is counted by type, so it cannot be filtered by generation or by what holds an object.");
}
