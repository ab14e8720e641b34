using System.Runtime.InteropServices;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Tests;

/// <summary>A heap of arrays, laid out as the runtime would in a few distant segments. Objects are known by their number.</summary>
internal sealed class ToyHeap : IDisposable
{
    private const ulong ArrayTable = 0x1000;
    private const int Segments = 3;

    private readonly Dictionary<ulong, ulong> memory = [];
    private readonly ulong[] addresses;

    /// <param name="references">For each object, the objects that it refers to; -1 is null.</param>
    public ToyHeap(int[][] references)
    {
        References = references;
        var starts = Enumerable.Range(1, Segments).Select(segment => ((ulong)segment << 32) + 40).ToArray();
        var ends = starts.ToArray();
        addresses = new ulong[references.Length];
        for (var i = 0; i < references.Length; i++)
        {
            addresses[i] = ends[i % Segments];
            ends[i % Segments] += (ulong)SizeOf(i);
        }

        for (var i = 0; i < references.Length; i++)
        {
            ulong[] words = [ArrayTable, (ulong)references[i].Length, .. references[i].Select(target => target < 0 ? 0 : addresses[target])];
            for (var slot = 0; slot < words.Length; slot++)
                memory[addresses[i] + (8 * (ulong)slot)] = words[slot];
        }

        var type = new ArrayType();
        Graph = new HeapGraph(new HeapImage([.. starts.Zip(ends, (start, end) => new Segment(start, end))], Workspace.Heap, Read), _ => type, _ => 0);
    }

    public int[][] References { get; }

    public Workspace Workspace { get; } = new();

    public HeapGraph Graph { get; }

    public static ToyHeap Random(Random random)
    {
        var count = random.Next(5, 60);
        return new ToyHeap([.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(-1, count)).ToArray())]);
    }

    public Node Node(int number) => Graph.Resolve(addresses[number]);

    public ulong Address(int number) => addresses[number];

    public long SizeOf(int number) => 24 + (8 * References[number].Length);

    /// <summary>The distance from the roots of each object that they reach without touching those removed, the slow and plain way.</summary>
    public Dictionary<int, int> Distances(IEnumerable<int> roots, ICollection<int> removed)
    {
        var distances = roots.Except(removed).ToDictionary(root => root, _ => 0);
        for (var depth = 0; distances.ContainsValue(depth); depth++)
        {
            foreach (var target in distances.Where(pair => pair.Value == depth).SelectMany(pair => References[pair.Key]).Except([-1, .. removed]).ToList())
                distances.TryAdd(target, depth + 1);
        }

        return distances;
    }

    public void Dispose() => Workspace.Dispose();

    private bool Read(ulong address, Span<byte> destination)
    {
        var words = MemoryMarshal.Cast<byte, ulong>(destination);
        for (var i = 0; i < words.Length; i++)
            words[i] = memory.GetValueOrDefault(address + (8 * (ulong)i));
        return true;
    }

    private sealed class ArrayType() : HeapType(ArrayTable, new TypeLayout(24, 8, [2]))
    {
        public override TypeName Name { get; } = TypeName.Parse("System.Object[]");

        public override Party Origin => Party.Library;

        public override HeapType? Base => null;

        public override HeapType? Element => null;

        public override IReadOnlyList<HeapType?> Arguments => [];

        public override IReadOnlyList<HeapField> Fields => [];

        public override TypeMetadata? Code => null;
    }
}
