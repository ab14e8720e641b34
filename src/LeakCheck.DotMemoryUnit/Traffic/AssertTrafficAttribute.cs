using LeakCheck.Checking;
using LeakCheck.Context;
using LeakCheck.Tracking;

namespace LeakCheck.DotMemoryUnit;

/// <summary>
/// Fails a test if more is allocated while its method runs than the limits allow. All threads count, the runner's too,
/// so a tight limit needs a filter. An object counts if it matches any of the filters given.
/// </summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class, AllowMultiple = true)]
public sealed class AssertTrafficAttribute : Attribute, ITestMethodObserver
{
    private const int TypesShown = 5;

    private HeapRecord? start;

    /// <summary>The most bytes allowed; negative, as by default, for no limit.</summary>
    public long AllocatedSizeInBytes { get; set; } = -1;

    /// <summary>The most objects allowed; negative, as by default, for no limit.</summary>
    public int AllocatedObjectsCount { get; set; } = -1;

    /// <summary>The types to count.</summary>
    public Type[]? Types { get; set; }

    /// <summary>The interfaces whose implementations to count.</summary>
    public Type[]? Interfaces { get; set; }

    /// <summary>The namespaces whose types to count. A <c>*</c> stands for any text.</summary>
    public string[]? Namespaces { get; set; }

    private int TypedUse => AllocatedObjectsCount >= 0 || Filter() is not null ? 1 : 0;

    void ITestMethodObserver.BeforeMethod(RunningTest test) => Begin();

    void ITestMethodObserver.AfterMethod(RunningTest test, bool passed) => End(passed, test.Overlapped);

    internal void Begin()
    {
        if (AllocatedSizeInBytes < 0 && AllocatedObjectsCount < 0)
        {
            throw new DotMemoryUnitException(
                "[AssertTraffic] has no limit, so it would check nothing. "
                + "Set AllocatedSizeInBytes or AllocatedObjectsCount.");
        }

        start = HeapRecorder.Take(TypedUse, static (use, record) =>
        {
            HeapRecorder.TypedTrafficUsers += use;
            return record;
        });
    }

    internal void End(bool passed, bool overlapped) => HeapRecorder.Take(
        (Attribute: this, passed, overlapped),
        static (state, end) => state.Attribute.EndAt(end, state.passed, state.overlapped));

    private HeapRecord EndAt(HeapRecord end, bool passed, bool overlapped)
    {
        var earlier = start!;
        var run = new CheckRun(new CheckSite("AssertTraffic", null, 0));
        start = null;
        HeapRecorder.TypedTrafficUsers -= TypedUse;
        if (passed)
            Judge(run, new Traffic(new SnapshotDifference(earlier, end), Filter()), overlapped);
        return end;
    }

    private void Judge(CheckRun run, Traffic traffic, bool overlapped)
    {
        var allocated = traffic.AllocatedMemory;
        if (LimitExceededBy(allocated) is not { } limit)
        {
            run.Pass();
            return;
        }

        var types = TypedUse == 0 ? "" : LargestTypes(traffic);
        var message = $"The test allocated {allocated}, and [AssertTraffic] allows {limit}.{types}";
        throw overlapped
            ? run.CannotTell(
                $"{message}\nOther tests ran at the same time, so LeakCheck cannot tell whose traffic that is. "
                + "Keep this test from running in parallel.")
            : run.Fail(message);
    }

    private static string LargestTypes(Traffic traffic)
    {
        var largest = traffic.Allocated().OrderByDescending(pair => pair.Value.SizeInBytes).Take(TypesShown);
        return string.Concat(largest.Select(pair => $"\n  {pair.Key.Name}: {pair.Value}"));
    }

    private string? LimitExceededBy(MemoryInfo allocated)
    {
        if (AllocatedSizeInBytes >= 0 && allocated.SizeInBytes > AllocatedSizeInBytes)
            return FormattableString.Invariant($"{AllocatedSizeInBytes:N0} bytes");
        if (AllocatedObjectsCount >= 0 && allocated.ObjectsCount > AllocatedObjectsCount)
            return FormattableString.Invariant($"{AllocatedObjectsCount:N0} objects");
        return null;
    }

    private Query? Filter()
    {
        var where = TrafficProperty.Instance;
        Query?[] parts =
        [
            Types is null ? null : where.Type.Is(Types),
            Interfaces is null ? null : where.Interface.Is(Interfaces),
            Namespaces is null ? null : where.Namespace.Like(Namespaces),
        ];
        return parts.Aggregate((Query?)null, (all, part) => all is null || part is null ? all ?? part : all | part);
    }
}
