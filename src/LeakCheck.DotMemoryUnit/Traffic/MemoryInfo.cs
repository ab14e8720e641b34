namespace LeakCheck.DotMemoryUnit;

/// <summary>An amount of memory.</summary>
public readonly struct MemoryInfo
{
    private readonly long objects;
    private readonly string? whyNoCount;

    internal MemoryInfo(long objects, long bytes, string? whyNoCount = null) =>
        (this.objects, SizeInBytes, this.whyNoCount) = (objects, bytes, whyNoCount);

    /// <summary>The number of objects.</summary>
    /// <exception cref="NotSupportedException">Only the bytes were counted.</exception>
    public int ObjectsCount => whyNoCount is null ? checked((int)objects) : throw new NotSupportedException(whyNoCount);

    /// <summary>Their size.</summary>
    public long SizeInBytes { get; }

    /// <summary>Returns the number of objects, if it is known, and their size.</summary>
    public override string ToString() => whyNoCount is null
        ? FormattableString.Invariant($"{objects:N0} objects, {SizeInBytes:N0} bytes")
        : FormattableString.Invariant($"{SizeInBytes:N0} bytes");

    internal MemoryInfo Plus(long moreObjects, long moreBytes) =>
        new(objects + moreObjects, SizeInBytes + moreBytes, whyNoCount);

    internal MemoryInfo Plus(MemoryInfo other) => Plus(other.objects, other.SizeInBytes);

    internal MemoryInfo Minus(MemoryInfo other) =>
        new(Math.Max(0, objects - other.objects), Math.Max(0, SizeInBytes - other.SizeInBytes), whyNoCount);
}

/// <summary>The traffic of one type.</summary>
public sealed class TypeTrafficInfo
{
    private readonly TypeFacts type;

    internal TypeTrafficInfo(TypeFacts type, MemoryInfo allocated, MemoryInfo collected) =>
        (this.type, AllocatedMemoryInfo, CollectedMemoryInfo) = (type, allocated, collected);

    /// <summary>The type, or null if it has been unloaded.</summary>
    public Type? Type => type.Type;

    /// <summary>Its name with namespace and generic arguments.</summary>
    public string TypeFullyQualifiedName => type.Name;

    /// <summary>What was allocated.</summary>
    public MemoryInfo AllocatedMemoryInfo { get; }

    /// <summary>What was freed.</summary>
    public MemoryInfo CollectedMemoryInfo { get; }

    /// <summary>Returns the type and what was allocated.</summary>
    public override string ToString() => $"{TypeFullyQualifiedName}: {AllocatedMemoryInfo}";
}
