using System.Globalization;
using System.Text;

namespace LeakCheck.Analysis.Runtime;

/// <summary>
/// Lists the instantiations of generic types, which have statics of their own and which the DAC does not list. It goes
/// by the description of its data that the runtime publishes from .NET 10 on, and finds nothing without one.
/// </summary>
internal sealed class GenericInstances(DacServices dac)
{
    private const int MostEntries = 1 << 22;

    /// <summary>A bucket array starts with its length and two words of bookkeeping.</summary>
    private const ulong FirstBucket = 3;

    private readonly Lazy<Offsets?> offsets = new(() => ReadOffsets(dac));

    public IEnumerable<ulong> LoadedBy(ulong module)
    {
        if (offsets.Value is not { } at)
            yield break;

        var buckets = dac.Reader.ReadPointer(dac.Reader.ReadPointer(module + at.Table) + at.Buckets);
        var budget = MostEntries;
        for (ulong i = 0, count = dac.Reader.ReadPointer(buckets); i < count && budget-- > 0; i++)
        {
            // A chain ends in an odd value, and the low bit of an entry is a flag.
            for (var entry = dac.Reader.ReadPointer(buckets + (8 * (FirstBucket + i))); entry != 0 && (entry & 1) == 0 && budget-- > 0; entry = dac.Reader.ReadPointer(entry + at.Next))
                yield return dac.Reader.ReadPointer(entry + at.Value) & ~1UL;
        }
    }

    private static Offsets? ReadOffsets(DacServices dac)
    {
        var descriptor = dac.MajorVersion < 10 ? 0 : dac.Module.GetExportSymbolAddress("DotNetRuntimeContractDescriptor");
        if (descriptor == 0)
            return null;

        var text = new byte[Math.Min(dac.Reader.Read<uint>(descriptor + 12), 1 << 20)];
        var json = Encoding.UTF8.GetString(text, 0, dac.Reader.Read(dac.Reader.ReadPointer(descriptor + 16), text));
        return (Offset(json, "Module", "AvailableTypeParams"), Offset(json, "EETypeHashTable", "Buckets"),
                Offset(json, "EETypeHashTable", "VolatileEntryValue"), Offset(json, "EETypeHashTable", "VolatileEntryNextEntry"))
            is ({ } table, { } buckets, { } value, { } next) ? new Offsets(table, buckets, value, next) : null;
    }

    /// <summary>Finds <c>"type":{…"field":123</c>, without the start-up cost of a JSON library.</summary>
    private static ulong? Offset(string json, string type, string field)
    {
        var start = json.IndexOf($"\"{type}\":{{", StringComparison.Ordinal);
        var at = start < 0 ? -1 : json.IndexOf($"\"{field}\":", start, json.IndexOf('}', start) - start, StringComparison.Ordinal);
        var rest = at < 0 ? default : json.AsSpan(at + field.Length + 3).TrimStart('[');
        return at >= 0 && ulong.TryParse(rest[..rest.IndexOfAny(',', '}')], CultureInfo.InvariantCulture, out var offset) ? offset : null;
    }

    private sealed record Offsets(ulong Table, ulong Buckets, ulong Value, ulong Next);
}
