using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace LeakCheck.DotMemoryUnit;

/// <summary>The same as <see cref="dotMemory"/>, with snapshots as values.</summary>
[StackTraceHidden]
public static class dotMemoryApi
{
    /// <summary>Always true, since no special runner is needed.</summary>
    public static bool IsEnabled => true;

    /// <summary>Whether each snapshot from now on starts counting allocations by type, up to the next one.</summary>
    public static bool CollectAllocations { get; set; }

    /// <summary>Collects and lists the live objects.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    [System.Security.DynamicSecurityMethod]
    public static Snapshot GetSnapshot() => HeapRecorder.Take(0, static (_, record) => new Snapshot(record));

    /// <summary>Compares an earlier snapshot with a later one.</summary>
    public static SnapshotDifference GetDifference(Snapshot snapshot1, Snapshot snapshot2)
    {
        ArgumentNullException.ThrowIfNull(snapshot1);
        ArgumentNullException.ThrowIfNull(snapshot2);
        return new SnapshotDifference(snapshot1.Record, snapshot2.Record);
    }

    /// <summary>What all threads allocated between an earlier snapshot and a later one.</summary>
    public static Traffic GetTrafficBetween(Snapshot snapshot1, Snapshot snapshot2) =>
        new(GetDifference(snapshot1, snapshot2), null);

    /// <summary>
    /// Writes the live objects, counted by type, to a new text file in a folder. It is not a dotMemory workspace.
    /// </summary>
    public static void SaveCollectedData(string directoryPath)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(directoryPath);
        var lines = GetSnapshot().GroupByType().Select(type =>
            FormattableString.Invariant($"{type.ObjectsCount}\t{type.SizeInBytes}\t{type.TypeFullyQualifiedName}"));
        var path = Path.Combine(Directory.CreateDirectory(directoryPath).FullName, $"objects-{Guid.NewGuid():N}.tsv");
        File.WriteAllLines(path, lines.Prepend("objects\tbytes\ttype"));
        DotMemoryUnitTestOutput.Write($"The live objects are listed in {path}");
    }
}
