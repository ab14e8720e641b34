using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Symbols;

namespace LeakCheck.Analysis.Verdict;

/// <summary>
/// Recognizes the test's fixture. A test framework hook names it. Without a hook it goes by type, since optimized code
/// need not keep <c>this</c>: the test classes with a method on the way to the assertion, or else the class that made it.
/// </summary>
internal sealed class Fixtures(Snapshot heap, TestScope scope, int named)
{
    private readonly Dictionary<HeapType, bool> verdicts = [];
    private HashSet<TypeMetadata>? classes;

    public bool Contains(int node)
    {
        if (named != 0)
            return node == named;

        var type = heap.TypeOf(node);
        if (!verdicts.TryGetValue(type, out var isFixture))
        {
            verdicts[type] = isFixture = type is { Origin: Origin.User, Shape: Shape.Plain }
                && type.Lineage().Any(level => level.Code is { } code && (classes ??= FindClasses()).Contains(code));
        }

        return isFixture;
    }

    private HashSet<TypeMetadata> FindClasses()
    {
        var callers = scope.Threads.Take(1).SelectMany(heap.Runtime.FramesOf).Select(frame => frame.Owner)
            .Concat(scope.AwaitingMethods.Select(method => method.Type))
            .Concat(scope.Threads.Skip(1).SelectMany(heap.Runtime.FramesOf).Select(frame => frame.Owner))
            .Where(type => type is { Origin: Origin.User, Code: not null })
            .Select(type => type.Code!.Owner).Distinct().ToList();
        var tests = callers.Where(TestFrameworks.IsTestClass).ToHashSet();
        return tests.Count > 0 ? tests : [.. callers.Take(1)];
    }
}
