using System.Collections.Concurrent;
using System.Runtime;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LeakCheck.Tests.Verdict;

/// <summary>A seeded heap of objects with every kind of reference between them, and a few roots of random kinds.</summary>
public sealed class RandomGraph : IDisposable
{
    private static readonly ConditionalWeakTable<object, ConcurrentQueue<object>> Table = [];

    private static readonly Func<Vertex, Vertex, object?>[] EdgeKinds =
    [
        (_, to) => to,
        (_, to) => new List<object> { 1, to },
        (_, to) => new Dictionary<Vertex, int> { [to] = 1 },
        (_, to) => new[] { default(Mixed), new Mixed(1, null, 2, to) },
        (_, to) => new[,] { { null, null }, { null, to } },
        (_, to) => new Mixed[,] { { default }, { new Mixed(1, to, 2, null) } },
        (_, to) => new Mixed(1, null, 2, to),
        (_, to) => new Action(to.Touch),
        (_, to) => new Action(() => { }) + to.Touch,
        (_, to) => new Func<Vertex>(() => to),
        (_, to) => Task.FromResult(to),
        (_, to) => Last(new object[12_000], to),
        (_, to) => Last(GC.AllocateArray<object>(4, pinned: true), to),
        (_, to) => new Explicit { Second = to },
        (_, to) => Inline.With(to),
        (_, to) => new Finalizable(to),
        (_, to) => new WeakReference(to),
        (_, to) => new WeakReference<Vertex>(to, trackResurrection: true),
        (from, to) => Attach(from, to),
    ];

    private readonly List<Action> releases = [];

    /// <summary>Builds the graph and returns one of its objects. No frame is left holding any other.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public object Build(int seed)
    {
        var random = new Random(seed);
        var vertices = Enumerable.Range(0, random.Next(2, 40)).Select(_ => new Vertex()).ToList();
        for (var edges = random.Next(vertices.Count, vertices.Count * 2); edges > 0; edges--)
        {
            var (from, to) = (Pick(vertices), Pick(vertices));
            from.Edges.Add(Pick(EdgeKinds)(from, to));
        }

        foreach (var kind in Holds.All.Keys.OrderBy(_ => random.Next()).Take(random.Next(1, 5)))
            releases.Add(Holds.All[kind](Pick(vertices)));
        if (random.Next(4) == 0)
            GCSettings.LargeObjectHeapCompactionMode = GCLargeObjectHeapCompactionMode.CompactOnce;
        return Pick(vertices);

        T Pick<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];
    }

    /// <summary>Returns what <c>Collected</c> said of a random graph's object, and what the collector did once it was dropped.</summary>
    public static (bool Verdict, bool Collector) Judge(int seed)
    {
        using var graph = new RandomGraph();
        var (verdict, weak) = Ask(graph, seed);
        for (var round = 0; round < 3; round++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        return (verdict, !weak.IsAlive);
    }

    public void Dispose() => releases.ForEach(release => release());

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (bool, WeakReference) Ask(RandomGraph graph, int seed)
    {
        var subject = graph.Build(seed);
        try
        {
            // A finalizer that is running holds its object for that moment.
            GC.Collect();
            GC.WaitForPendingFinalizers();
            LeakAssert.Collected(subject, Expect.AtOnce);
            return (true, new WeakReference(subject));
        }
        catch (LeakException)
        {
            return (false, new WeakReference(subject));
        }
    }

    private static object[] Last(object[] array, object value)
    {
        array[^1] = value;
        return array;
    }

    private static object? Attach(object key, object value)
    {
        Table.GetOrCreateValue(key).Enqueue(value);
        return null;
    }

    private sealed class Vertex
    {
        public List<object?> Edges { get; } = [];

        public void Touch() => Edges.Add(null);
    }

    private readonly record struct Mixed(long Before, object? First, byte Between, object? Second);

    [StructLayout(LayoutKind.Explicit)]
    private sealed class Explicit
    {
        [FieldOffset(40)]
        public object? Second;
    }

    [InlineArray(5)]
    private struct Inline
    {
        private object? element;

        public static Inline With(object value)
        {
            var inline = default(Inline);
            inline[3] = value;
            return inline;
        }
    }

    private sealed class Finalizable(object held)
    {
        ~Finalizable() => GC.KeepAlive(held);
    }
}
