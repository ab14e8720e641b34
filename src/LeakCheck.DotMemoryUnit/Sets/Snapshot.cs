namespace LeakCheck.DotMemoryUnit;

/// <summary>All the objects that were alive at one moment, except LeakCheck's own and the runtime's literals.</summary>
public sealed class Snapshot : ObjectSet
{
    internal Snapshot(HeapRecord record)
        : base(record, record.Counted)
    {
    }
}

/// <summary>The snapshot that <see cref="dotMemory.Check(Action{Memory})"/> took.</summary>
public sealed class Memory : ObjectSet
{
    internal Memory(HeapRecord record)
        : base(record, record.Counted)
    {
    }

    /// <summary>Compares an earlier check point with this snapshot.</summary>
    public SnapshotDifference GetDifference(MemoryCheckPoint memoryCheckPoint) => new(memoryCheckPoint.Record, Record);

    /// <summary>What all threads have allocated between an earlier check point and this snapshot.</summary>
    public Traffic GetTrafficFrom(MemoryCheckPoint memoryCheckPoint) => new(GetDifference(memoryCheckPoint), null);
}
