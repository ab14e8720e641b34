using System.Numerics;
using System.Runtime.CompilerServices;

namespace LeakCheck.Analysis.Graph;

/// <summary>A run of objects in the target's address space.</summary>
internal readonly record struct Segment(ulong Start, ulong End, SegmentKind Kind = SegmentKind.Small)
{
    /// <summary>
    /// Where the young objects begin. In a region that is all one generation, these are at its start or its end.
    /// </summary>
    public (ulong Gen1, ulong Gen0) Young { get; init; }

    /// <summary>0 to 2, or 3 for the large object heap and 4 for the pinned one.</summary>
    public byte GenerationOf(ulong address) => Kind switch
    {
        SegmentKind.Large => 3,
        SegmentKind.Pinned => 4,
        _ when address >= Young.Gen0 => 0,
        _ when address >= Young.Gen1 => 1,
        _ => 2,
    };
}

internal enum SegmentKind
{
    Small,
    Large,
    Pinned,

    /// <summary>Literals and other immortal objects. They refer to nothing mortal, so they are not copied.</summary>
    Frozen,
}

/// <summary>Fills <paramref name="destination"/> from the target's memory, or returns false.</summary>
internal delegate bool BulkRead(ulong address, Span<byte> destination);

/// <summary>
/// A copy of the collected heap. The address space is cut into equal chunks and only those in use are copied, so
/// finding an address's <see cref="Node"/> costs one table look-up.
/// </summary>
internal sealed unsafe class HeapImage
{
    private const int SmallestChunkShift = 16;
    private const int MostChunksShift = 18;
    private const int PieceBytes = 4 << 20;

    private readonly ulong origin;
    private readonly int shift;

    /// <summary>For each chunk of address space, its first word in the copy, or 0.</summary>
    private readonly int[] chunkNodes;

    /// <summary>For each chunk of the copy, its address.</summary>
    private readonly List<ulong> chunkAddresses = [0];
    private readonly Segment[] frozen;

    public HeapImage(IReadOnlyList<Segment> segments, NativeBuffer buffer, BulkRead read, bool readsInParallel = false)
    {
        frozen = [.. segments.Where(segment => segment.Kind == SegmentKind.Frozen)];
        var used = segments.Except(frozen).Where(segment => segment.End > segment.Start).ToList();
        used.Sort((a, b) => a.Start.CompareTo(b.Start));
        Segments = used.Count > 0 ? used : throw new UnsteadyHeapException("the heap has no segments");

        shift = Math.Max(SmallestChunkShift, BitOperations.Log2(used[^1].End - used[0].Start) + 1 - MostChunksShift);
        origin = used[0].Start >> shift << shift;
        chunkNodes = new int[((used[^1].End - origin) >> shift) + 1];
        foreach (var segment in used)
            MapChunks(segment);

        WordCount = chunkAddresses.Count << (shift - 3);
        Words = (ulong*)buffer.Reserve((nuint)WordCount * 8);
        ClearGaps();
        Copy(read, readsInParallel);
    }

    /// <summary>The copied segments, by address.</summary>
    public IReadOnlyList<Segment> Segments { get; }

    public ulong* Words { get; }

    public int WordCount { get; }

    /// <summary>Returns none for an address outside the copy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Node NodeAt(ulong address)
    {
        var offset = address - origin;
        var chunk = offset >> shift;
        var table = chunkNodes;
        if (chunk >= (ulong)table.Length)
            return Node.None;

        var first = table[(int)chunk];
        return new Node(first == 0 ? 0 : first + (int)((offset - (chunk << shift)) >> 3));
    }

    public ulong AddressOf(Node node) =>
        chunkAddresses[node.Index >> (shift - 3)] + ((ulong)(node.Index & ((1 << (shift - 3)) - 1)) << 3);

    public bool IsFrozen(ulong address)
    {
        foreach (var segment in frozen)
        {
            if (address >= segment.Start && address < segment.End)
                return true;
        }

        return false;
    }

    public Segment? SegmentOf(ulong address)
    {
        int low = 0, high = Segments.Count - 1;
        while (low <= high)
        {
            var middle = (low + high) / 2;
            if (address < Segments[middle].Start)
                high = middle - 1;
            else if (address >= Segments[middle].End)
                low = middle + 1;
            else
                return Segments[middle];
        }

        return null;
    }

    private void MapChunks(Segment segment)
    {
        for (var chunk = (segment.Start - origin) >> shift; chunk <= (segment.End - 1 - origin) >> shift; chunk++)
        {
            if (chunkNodes[chunk] != 0)
                continue;
            if ((long)(chunkAddresses.Count + 1) << (shift - 3) > int.MaxValue)
            {
                throw new HeapUnreadableException(
                    "the heap is larger than 16 GB, which is the most that LeakCheck can read.");
            }

            chunkNodes[chunk] = chunkAddresses.Count << (shift - 3);
            chunkAddresses.Add(origin + (chunk << shift));
        }
    }

    /// <summary>
    /// A stray pointer must find zeros between the segments, not a plausible object from the previous look.
    /// </summary>
    private void ClearGaps()
    {
        var next = 1 << (shift - 3);
        foreach (var segment in Segments)
        {
            var first = NodeAt(segment.Start).Index;
            new Span<ulong>(Words + next, Math.Max(0, first - next)).Clear();
            next = first + (int)((segment.End - segment.Start) >> 3);
        }

        new Span<ulong>(Words + next, WordCount - next).Clear();
    }

    private void Copy(BulkRead read, bool inParallel)
    {
        var pieces = new List<Segment>();
        foreach (var segment in Segments)
        {
            for (var start = segment.Start; start < segment.End; start += PieceBytes)
                pieces.Add(new Segment(start, Math.Min(segment.End, start + PieceBytes)));
        }

        var failed = false;
        if (inParallel && WordCount > PieceBytes)
            Parallel.ForEach(pieces, CopyPiece);
        else
            pieces.ForEach(CopyPiece);
        if (failed)
            throw new UnsteadyHeapException("part of the heap is missing from the process's memory");

        void CopyPiece(Segment piece)
        {
            if (!read(piece.Start, new Span<byte>(Words + NodeAt(piece.Start).Index, (int)(piece.End - piece.Start))))
                failed = true;
        }
    }
}
