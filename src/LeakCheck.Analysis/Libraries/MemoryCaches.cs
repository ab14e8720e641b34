using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;

namespace LeakCheck.Analysis.Libraries;

/// <summary><c>MemoryCache</c>, whose entries are also held by the tokens that expire them.</summary>
internal sealed class MemoryCaches() : Library("memory cache", "entry of a MemoryCache"), IAdvises
{
    private const string Cache = "Microsoft.Extensions.Caching.Memory.MemoryCache";
    private const string Entry = "Microsoft.Extensions.Caching.Memory.CacheEntry";
    private const string EntryExtras = $"{Entry}.CacheEntryTokens";

    private static readonly string[] Makers = ["Set", "GetOrCreate", "GetOrCreateAsync", "CreateEntry"];

    public Finding? Advise(Trail trail)
    {
        if (Hop.Culprit(trail, hop => hop.Is(Entry, "_value", "Key", "_tokens")) is not { IsBehindCallback: false } hop)
            return null;

        var cache = trail.Heap.ObjectField(hop.From, "_cache");
        var holder = StaticRoots.Holding(trail.Heap, cache);
        var name = holder is null ? "a MemoryCache" : $"the MemoryCache in {holder.Display}";
        var part = PartOf(hop);

        // An entry that the user kept from CreateEntry is held by them, and not by the cache.
        var isThroughToken = hop.Earlier.Any(earlier => earlier.Is(RuntimeNames.RegistrationType));
        if (part is null || !(isThroughToken || hop.Earlier.Any(earlier => earlier.Is(Cache))))
            return null;

        var advice = trail.Heap.IsSet(cache, "_disposed")
            ? "call Clear on the cache before you dispose it. Dispose neither removes its entries nor takes them off "
                + "the tokens that expire them."
            : $"call Remove with the entry's key {hop.WhenDone}. An entry that has expired stays until the cache is "
                + "next used.";
        var finding = hop.Blame(LeakKind.StaticCollection, $"{Id} {holder?.Display}", $"{part} in {name}", advice);
        var cutText = isThroughToken ? $"{StepName}, held by its expiration token" : StepName;
        return finding with { Blamed = holder?.Display ?? StepName, Calls = Makers, CutText = cutText };
    }

    private static string? PartOf(Hop hop)
    {
        if (hop.Is(Entry, "_tokens"))
        {
            var isCallback = hop.Later.Any(later => later.Is(EntryExtras, "_postEvictionCallbacks"));
            return isCallback ? "is held by the eviction callback of an entry" : null;
        }

        return hop.Is(Entry, "Key") ? "is the key of an entry" : "is the value of an entry";
    }
}
