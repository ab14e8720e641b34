using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace LeakCheck.DotMemoryUnit;

/// <summary>
/// Looks at the live objects of this process. A look that cannot be made throws <see cref="InspectionException"/>.
/// </summary>
[StackTraceHidden]
public static class dotMemory
{
    /// <summary>Collects and takes a snapshot that a later check can compare with.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    [System.Security.DynamicSecurityMethod]
    public static MemoryCheckPoint Check() => new(HeapRecorder.Take(0, static (_, record) => record));

    /// <summary>
    /// Collects, takes a snapshot and hands it to <paramref name="check"/>, whose exceptions reach the caller
    /// unchanged.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    [System.Security.DynamicSecurityMethod]
    public static MemoryCheckPoint Check(Action<Memory> check)
    {
        ArgumentNullException.ThrowIfNull(check);
        if (check.Method.IsDefined(typeof(AsyncStateMachineAttribute), inherit: false))
        {
            throw new ArgumentException(
                "The check is async, so the test would not wait for its assertions. Await before you call Check.",
                nameof(check));
        }

        var memory = HeapRecorder.Take(0, static (_, record) => new Memory(record));
        check(memory);
        return new MemoryCheckPoint(memory.Record);
    }
}

/// <summary>A snapshot to compare with. It keeps none of the snapshot's objects alive.</summary>
public readonly struct MemoryCheckPoint
{
    private readonly HeapRecord? record;

    internal MemoryCheckPoint(HeapRecord record) => this.record = record;

    internal HeapRecord Record =>
        record ?? throw new ArgumentException("The check point is empty. Pass one that dotMemory.Check returned.");
}
