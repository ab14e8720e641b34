using System.Runtime.CompilerServices;

namespace LeakCheck.Analysis.Graph;

/// <summary>The objects of a heap image and the strong references between them.</summary>
internal sealed unsafe class HeapGraph(HeapImage image, Func<ulong, HeapType> findType, Func<ulong, ulong> readHandle)
{
    /// <summary>A collection in progress keeps flags in the low bits of an object's first word.</summary>
    private const ulong MethodTableMask = ~7UL;

    private readonly HeapType?[] recentTypes = new HeapType?[4096];
    private readonly Dictionary<HeapType, Node> loaders = [];
    private Dictionary<Node, List<Edge>> attached = [];

    public HeapImage Image => image;

    /// <summary>Whether a reference to nowhere is skipped, as it must be in a dump, which cannot be redone.</summary>
    public bool IsTolerant { get; init; }

    /// <summary>The objects that have references which are not stored in them.</summary>
    public IEnumerable<Node> NodesWithAttachments => attached.Keys;

    /// <summary>The same objects and references, with the types that another view of the runtime gives them.</summary>
    public HeapGraph SeenBy(IRuntimeView view) =>
        new(image, table => view.TypeAt(table) ?? findType(table), readHandle)
        {
            IsTolerant = IsTolerant,
            attached = attached,
        };

    public void Attach(Edge edge)
    {
        if (!edge.From.Exists || !edge.To.Exists)
            return;

        if (!attached.TryGetValue(edge.From, out var edges))
            attached[edge.From] = edges = [];
        edges.Add(edge);
    }

    public IReadOnlyList<Edge> AttachedTo(Node node) =>
        attached.TryGetValue(node, out var edges) ? edges : Array.Empty<Edge>();

    /// <summary>The node for a reference; none for null and for immortal objects.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Node Resolve(ulong address)
    {
        var node = image.NodeAt(address);
        if (!node.Exists && address != 0)
            RequireFrozen(address);
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HeapType TypeOf(Node node)
    {
        var methodTable = image.Words[node.Index] & MethodTableMask;
        var bucket = (int)(methodTable >> 3) & 4095;
        var type = recentTypes[bucket];
        if (type is null || type.MethodTable != methodTable)
            recentTypes[bucket] = type = findType(methodTable);
        return type;
    }

    /// <summary>The number of elements of an array or string. It is checked, since reads rely on it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint LengthOf(Node node, HeapType type)
    {
        var length = (uint)image.Words[node.Index + 1];
        if (node.Index + ((type.BaseSize - 8 + ((long)length * type.ElementSize)) >> 3) > image.WordCount)
            ThrowOverrun();
        return length;
    }

    public long SizeOf(Node node)
    {
        var type = TypeOf(node);
        var size = type.BaseSize + (type.ElementSize == 0 ? 0 : (long)LengthOf(node, type) * type.ElementSize);
        return Math.Max(24, (size + 7) & ~7L);
    }

    /// <summary>How many references of an array's elements are not null. Those to immortal objects count too.</summary>
    public long FilledSlotsOf(Node node)
    {
        var type = TypeOf(node);
        var (stride, filled) = (type.ElementSize >> 3, 0L);
        for (int offset = 0, end = ElementsWithSlots(node, type) * stride; offset < end; offset += stride)
        {
            foreach (var slot in type.Slots)
                filled += Word(node, offset + slot) == 0 ? 0 : 1;
        }

        return filled;
    }

    /// <summary>How many bytes of an array's elements are not zero, within its first 2 GB.</summary>
    public int NonZeroBytesOf(Node node)
    {
        var type = TypeOf(node);
        var length = (int)Math.Min(int.MaxValue, (long)LengthOf(node, type) * type.ElementSize);
        var bytes = new ReadOnlySpan<byte>((byte*)(image.Words + node.Index) + type.BaseSize - 8, length);
        return bytes.Length - bytes.Count((byte)0);
    }

    public ulong Word(Node node, int slot) => image.Words[node.Index + slot];

    public int Int32At(Node node, int byteOffset) => *(int*)((byte*)(image.Words + node.Index) + byteOffset);

    /// <summary>Every reference out of an object, in a fixed order.</summary>
    public IEnumerable<Edge> EdgesOf(Node node) => StoredEdgesOf(node).Concat(AttachedTo(node));

    /// <summary>The references that the object holds itself: its fields or elements, and its type.</summary>
    public IEnumerable<Edge> StoredEdgesOf(Node node)
    {
        var type = TypeOf(node);
        var count = type.ElementSize == 0 ? 1 : ElementsWithSlots(node, type);
        for (var element = 0; element < count; element++)
        {
            foreach (var first in type.Slots)
            {
                var slot = first + (element * (type.ElementSize >> 3));
                var target = Resolve(Word(node, slot));
                if (target.Exists)
                    yield return new Edge(node, slot, target);
            }
        }

        if (LoaderOf(type) is { Exists: true } loader)
            yield return new Edge(node, Edge.Loader, loader);
    }

    /// <summary>The references from one object to another. It stays quick for an array of millions.</summary>
    public IEnumerable<Edge> EdgesBetween(Node from, Node to)
    {
        var type = TypeOf(from);
        if (type.ElementSize == 0 || type.Slots.Length == 0)
            return EdgesOf(from).Where(edge => edge.To == to);

        var edges = ElementsBetween(from, type, to);
        if (LoaderOf(type) == to)
            edges.Add(new Edge(from, Edge.Loader, to));
        return edges.Concat(AttachedTo(from).Where(edge => edge.To == to));
    }

    private static void ThrowOverrun() => throw new UnsteadyHeapException("an array runs past the end of the heap");

    private int ElementsWithSlots(Node array, HeapType type) => type.Slots.Length == 0 ? 0 : (int)LengthOf(array, type);

    private List<Edge> ElementsBetween(Node array, HeapType type, Node to)
    {
        var edges = new List<Edge>();
        var (first, stride) = ((type.BaseSize >> 3) - 1, type.ElementSize >> 3);
        var words = new ReadOnlySpan<ulong>(image.Words + array.Index, first + ((int)LengthOf(array, type) * stride));
        for (var slot = first; ; slot++)
        {
            var distance = words[slot..].IndexOf(image.AddressOf(to));
            if (distance < 0)
                return edges;

            slot += distance;
            if (type.Slots.Contains(first + ((slot - first) % stride)))
                edges.Add(new Edge(array, slot, to));
        }
    }

    private Node LoaderOf(HeapType type)
    {
        if (type.LoaderHandle == 0)
            return Node.None;

        if (!loaders.TryGetValue(type, out var loader))
            loaders[type] = loader = Resolve(readHandle(type.LoaderHandle));
        return loader;
    }

    private void RequireFrozen(ulong address)
    {
        if (!image.IsFrozen(address) && !IsTolerant)
            throw new UnsteadyHeapException("a reference leads outside the heap");
    }
}
