using LeakCheck.Inspection;
using LeakCheck.Tests.Verdict;

namespace LeakCheck.Benchmarks;

/// <summary>The cost of a passing check beside a large live heap.</summary>
[Category("Benchmark")]
[Order(2)]
internal sealed class ScaleBenchmark
{
    [Test]
    public void A_passing_check([Values(false, true)] bool shuffled, [Values(100_000, 1_000_000, 10_000_000)] int objects)
    {
        Measure.EndInspector();
        using var anchor = new Anchor();
        Expect.Apart(() => anchor.Held = Build(objects, shuffled));
        var (page, heap) = (new Page(), Measure.Megabytes(GC.GetTotalMemory(forceFullCollection: true)));
        Measure.SideBySide(2, () => LeakAssert.Collected(page));

        var times = Measure.SideBySide(7, () => LeakAssert.Collected(page), GC.Collect);
        var peak = Measure.InspectorMemory().Peak;
        Thread.Sleep(TimeSpan.FromSeconds(4));

        var shape = shuffled ? "shuffled" : "tree";
        Measure.Show($"{shape} of {objects:N0}: {times[0]:0} ms, paused {Inspector.LastPause.TotalMilliseconds:0} ms; one GC {times[1]:0.0} ms; {times[0] / times[1]:0.0} GCs");
        Measure.Show($"{shape} of {objects:N0}: heap {heap:0} MB; inspector's peak {peak:0} MB, goal {100 + heap:0} MB; idle {Measure.InspectorMemory().Now:0} MB");
    }

    /// <summary>A binary tree. Shuffled, its nodes lie in random order in memory and each leaf refers to two random nodes.</summary>
    private static Node Build(int count, bool shuffled)
    {
        var (nodes, random) = (Enumerable.Range(0, count).Select(_ => new Node()).ToArray(), new Random(1));
        GC.Collect();
        if (shuffled)
            random.Shuffle(nodes);
        for (var i = 0; i < count; i++)
            (nodes[i].Left, nodes[i].Right) = (At((2 * i) + 1), At((2 * i) + 2));
        return nodes[0];

        Node? At(int index) => index < count ? nodes[index] : shuffled ? nodes[random.Next(count)] : null;
    }

    private sealed class Node
    {
        public Node? Left { get; set; }

        public Node? Right { get; set; }
    }
}
