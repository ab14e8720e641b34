namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Lists the instantiations of generic types, which have statics of their own and which the DAC does not list. It goes
/// by the <see cref="RuntimeDescriptor"/>, and finds nothing without one.
/// </summary>
internal sealed class GenericInstances(DacServices dac)
{
    private const int MostEntries = 1 << 22;

    /// <summary>A bucket array starts with its length and two words of bookkeeping.</summary>
    private const ulong FirstBucket = 3;

    private readonly Lazy<Offsets?> offsets = new(() => ReadOffsets(dac.Descriptor));

    /// <summary>The limit is for a damaged table. The low bit of an entry's value is a flag.</summary>
    public IEnumerable<ulong> LoadedBy(ulong module) => offsets.Value is { } at
        ? Entries(module, at).Take(MostEntries).Select(entry => Read(entry + at.Value) & ~1UL)
        : [];

    private static Offsets? ReadOffsets(RuntimeDescriptor runtime) =>
        runtime.Offset("Module", "AvailableTypeParams") is { } table
        && runtime.Offset("EETypeHashTable", "Buckets") is { } buckets
        && runtime.Offset("EETypeHashTable", "VolatileEntryValue") is { } value
        && runtime.Offset("EETypeHashTable", "VolatileEntryNextEntry") is { } next
            ? new Offsets(table, buckets, value, next)
            : null;

    private IEnumerable<ulong> Entries(ulong module, Offsets at)
    {
        var buckets = Read(Read(module + at.Table) + at.Buckets);
        var count = Math.Min(Read(buckets), MostEntries);
        for (ulong i = 0; i < count; i++)
        {
            // A chain ends in an odd value.
            var first = Read(buckets + (8 * (FirstBucket + i)));
            for (var entry = first; entry != 0 && (entry & 1) == 0; entry = Read(entry + at.Next))
                yield return entry;
        }
    }

    private ulong Read(ulong address) => dac.Reader.ReadPointer(address);

    private sealed record Offsets(ulong Table, ulong Buckets, ulong Value, ulong Next);
}
