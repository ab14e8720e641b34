namespace LeakCheck.Analysis.Symbols;

/// <summary>For the dictionaries that keep what is costly to read.</summary>
internal static class Caches
{
    public static TValue GetOrAdd<TKey, TValue>(this Dictionary<TKey, TValue> cache, TKey key, Func<TKey, TValue> make)
        where TKey : notnull
    {
        if (!cache.TryGetValue(key, out var value))
            cache[key] = value = make(key);
        return value;
    }
}
