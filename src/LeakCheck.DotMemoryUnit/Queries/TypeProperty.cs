using System.Diagnostics.CodeAnalysis;

#pragma warning disable CS0660, CS0661 // Here == builds a query and compares nothing.

namespace LeakCheck.DotMemoryUnit;

/// <summary>
/// Conditions on an object's exact type, or on its interfaces. An open generic type stands for all its instantiations.
/// </summary>
public sealed class TypeProperty
{
    private readonly bool isInterface;

    internal TypeProperty(bool isInterface) => this.isInterface = isInterface;

    /// <summary>The same as <see cref="Is(Type[])"/>.</summary>
    public static Query operator ==([NotNull] TypeProperty property, Type type) =>
        (property ?? throw new ArgumentNullException(nameof(property))).Is(type);

    /// <summary>The same as <see cref="IsNot(Type[])"/>.</summary>
    public static Query operator !=(TypeProperty property, Type type) => (property == type).Not();

    /// <summary>It is <typeparamref name="T"/>.</summary>
    public Query Is<T>() => Is(typeof(T));

    /// <summary>It is one of <paramref name="types"/>.</summary>
    /// <exception cref="ArgumentException">
    /// No object could match, as when the exact type is asked to be an interface.
    /// </exception>
    public Query Is(params Type[] types)
    {
        var query = Query.AnyOf(types, (facts, type) => isInterface ? facts.Implements(type) : facts.Is(type));
        if (!Array.Exists(types, CanMatch))
            throw new ArgumentException($"{types[0].Name} {ObjectionTo(types[0])}.", nameof(types));
        return query;
    }

    /// <summary>It is not <typeparamref name="T"/>.</summary>
    public Query IsNot<T>() => Is<T>().Not();

    /// <summary>It is none of <paramref name="types"/>.</summary>
    public Query IsNot(params Type[] types) => Is(types).Not();

    private bool CanMatch(Type type) => isInterface ? type.IsInterface : !type.IsAbstract;

    private string ObjectionTo(Type type)
    {
        if (isInterface)
            return "is not an interface, so nothing could match. Use where.Type";
        return type.IsInterface
            ? "is an interface, so no object has it as its own type. Use where.Interface"
            : "is abstract, so no object has it as its own type. Name its subclasses, or use LeakAssert.NoInstances";
    }
}

/// <summary>Where on the heap an object is.</summary>
public enum Generation
{
    /// <summary>It has not been through a collection.</summary>
    Gen0,

    /// <summary>It has survived one.</summary>
    Gen1,

    /// <summary>It has survived more. A snapshot collects twice, so nearly all small objects are here.</summary>
    Gen2,

    /// <summary>The large object heap.</summary>
    LOH,

    /// <summary>The pinned object heap.</summary>
    POH,
}

/// <summary>Conditions on an object's generation.</summary>
public sealed class GenerationProperty
{
    internal GenerationProperty()
    {
    }

    /// <summary>The same as <see cref="Is"/>.</summary>
    public static Query operator ==([NotNull] GenerationProperty property, Generation generation) =>
        (property ?? throw new ArgumentNullException(nameof(property))).Is(generation);

    /// <summary>The same as <see cref="IsNot"/>.</summary>
    public static Query operator !=(GenerationProperty property, Generation generation) =>
        (property == generation).Not();

    /// <summary>It is one of <paramref name="generations"/>.</summary>
    [SuppressMessage("Performance", "CA1822", Justification = "Queries are written as where.Generation.Is(...).")]
    public Query Is(params Generation[] generations) => generations is not { Length: > 0 }
        ? throw new ArgumentException("The query names no generation, so it would prove nothing.", nameof(generations))
        : new Query(candidate => generations.Contains(GenerationOf(candidate)));

    /// <summary>It is none of <paramref name="generations"/>.</summary>
    public Query IsNot(params Generation[] generations) => Is(generations).Not();

    private static Generation GenerationOf(Candidate candidate)
    {
        var record = candidate.Record ?? throw ObjectProperty.NotForTraffic();
        return (Generation)record[candidate.Index].Generation;
    }
}
