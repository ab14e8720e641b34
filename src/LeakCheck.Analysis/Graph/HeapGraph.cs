using System.Runtime.CompilerServices;

namespace LeakCheck.Analysis.Graph;

/// <summary>A strong reference. <see cref="Slot"/> is a word within the source, or one of the constants.</summary>
internal readonly record struct Edge(int From, int Slot, int To)
{
    /// <summary>From the key of a dependent handle to its value.</summary>
    public const int Dependent = -1;

    /// <summary>From an object to the loader of its collectible type.</summary>
    public const int Loader = -2;

    /// <summary>From a loader to its load context, which the runtime holds for as long as the loader lives.</summary>
    public const int LoadContext = -3;
}

/// <summary>The objects of a heap image and the strong references between them.</summary>
internal sealed unsafe class HeapGraph(HeapImage image, Func<ulong, HeapType> findType, Func<ulong, ulong> readHandle)
{
    /// <summary>A collection in progress keeps flags in the low bits of an object's first word.</summary>
    private const ulong MethodTableMask = ~7UL;

    private readonly HeapType?[] recentTypes = new HeapType?[4096];
    private readonly Dictionary<int, List<Edge>> attached = [];
    private readonly Dictionary<HeapType, int> loaders = [];

    public HeapImage Image => image;

    /// <summary>Whether a reference to nowhere is skipped, as it must be in a dump, which cannot be taken again.</summary>
    public bool IsTolerant { get; init; }

    /// <summary>The objects that have references which are not stored in them.</summary>
    public IEnumerable<int> NodesWithAttachments => attached.Keys;

    public void Attach(Edge edge)
    {
        if (edge.From == 0 || edge.To == 0)
            return;
        if (!attached.TryGetValue(edge.From, out var edges))
            attached[edge.From] = edges = [];
        edges.Add(edge);
    }

    public IReadOnlyList<Edge> AttachedTo(int node) => attached.TryGetValue(node, out var edges) ? edges : Array.Empty<Edge>();

    /// <summary>The node for a reference; 0 for null and for immortal objects.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Resolve(ulong address)
    {
        var node = image.NodeAt(address);
        if (node == 0 && address != 0)
            RequireFrozen(address);
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HeapType TypeOf(int node)
    {
        var methodTable = image.Words[node] & MethodTableMask;
        var bucket = (int)(methodTable >> 3) & 4095;
        var type = recentTypes[bucket];
        return type is not null && type.MethodTable == methodTable ? type : recentTypes[bucket] = findType(methodTable);
    }

    /// <summary>The number of elements of an array or string. It is checked, since reads are made on the strength of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint LengthOf(int node, HeapType type)
    {
        var length = (uint)image.Words[node + 1];
        if (node + ((type.BaseSize - 8 + ((long)length * type.ElementSize)) >> 3) > image.WordCount)
            ThrowOverrun();
        return length;
    }

    public long SizeOf(int node)
    {
        var type = TypeOf(node);
        var size = type.BaseSize + (type.ElementSize == 0 ? 0 : (long)LengthOf(node, type) * type.ElementSize);
        return Math.Max(24, (size + 7) & ~7L);
    }

    /// <summary>How many references of an array's elements are not null. Those to immortal objects count too.</summary>
    public long FilledSlotsOf(int node)
    {
        var (type, filled) = (TypeOf(node), 0L);
        for (int offset = 0, stride = type.ElementSize >> 3, end = type.Slots.Length == 0 ? 0 : (int)LengthOf(node, type) * stride; offset < end; offset += stride)
        {
            foreach (var slot in type.Slots)
                filled += Word(node, offset + slot) == 0 ? 0 : 1;
        }

        return filled;
    }

    /// <summary>How many bytes of an array's elements are not zero, within its first 2 GB.</summary>
    public int NonZeroBytesOf(int node)
    {
        var type = TypeOf(node);
        var bytes = new ReadOnlySpan<byte>((byte*)(image.Words + node) + type.BaseSize - 8, (int)Math.Min(int.MaxValue, (long)LengthOf(node, type) * type.ElementSize));
        return bytes.Length - bytes.Count((byte)0);
    }

    public ulong Word(int node, int slot) => image.Words[node + slot];

    public int Int32At(int node, int byteOffset) => *(int*)((byte*)(image.Words + node) + byteOffset);

    /// <summary>Every reference out of an object, in a fixed order.</summary>
    public IEnumerable<Edge> EdgesOf(int node) => StoredEdgesOf(node).Concat(AttachedTo(node));

    /// <summary>The references that the object holds itself: its fields or elements, and its type.</summary>
    public IEnumerable<Edge> StoredEdgesOf(int node)
    {
        var type = TypeOf(node);
        var count = type.Slots.Length == 0 ? 0 : type.ElementSize == 0 ? 1 : LengthOf(node, type);
        for (var element = 0; element < count; element++)
        {
            foreach (var first in type.Slots)
            {
                var slot = first + (element * (type.ElementSize >> 3));
                if (Resolve(Word(node, slot)) is var target and not 0)
                    yield return new Edge(node, slot, target);
            }
        }

        if (type.LoaderHandle != 0 && LoaderOf(type) is var loader and not 0)
            yield return new Edge(node, Edge.Loader, loader);
    }

    /// <summary>The references from one object to another. It stays quick for an array of millions.</summary>
    public IEnumerable<Edge> EdgesBetween(int from, int to)
    {
        var type = TypeOf(from);
        if (type.ElementSize == 0 || type.Slots.Length == 0)
            return EdgesOf(from).Where(edge => edge.To == to);

        var edges = new List<Edge>();
        var (first, stride) = ((type.BaseSize >> 3) - 1, type.ElementSize >> 3);
        var words = new ReadOnlySpan<ulong>(image.Words + from, first + ((int)LengthOf(from, type) * stride));
        for (var slot = first; words[slot..].IndexOf(image.AddressOf(to)) is var offset and >= 0; slot++)
        {
            slot += offset;
            if (type.Slots.Contains(first + ((slot - first) % stride)))
                edges.Add(new Edge(from, slot, to));
        }

        if (type.LoaderHandle != 0 && LoaderOf(type) == to)
            edges.Add(new Edge(from, Edge.Loader, to));
        return edges.Concat(AttachedTo(from).Where(edge => edge.To == to));
    }

    private static void ThrowOverrun() => throw new UnsteadyHeapException("an array runs past the end of the heap");

    private int LoaderOf(HeapType type) =>
        loaders.TryGetValue(type, out var loader) ? loader : loaders[type] = Resolve(readHandle(type.LoaderHandle));

    private void RequireFrozen(ulong address)
    {
        if (!image.IsFrozen(address) && !IsTolerant)
            throw new UnsteadyHeapException("a reference leads outside the heap");
    }
}
