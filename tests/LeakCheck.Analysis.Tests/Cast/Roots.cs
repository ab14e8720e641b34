namespace LeakCheck.Tests.Diagnosis;

/// <summary>The roots that the tests leak into.</summary>
internal static class App
{
    public static Settings Settings { get; set; } = new();

    public static object? State { get; set; }

    public static object? Cache { get; set; }

    public static void Reset() => (Settings, State, Cache) = (new Settings(), null, null);

    /// <summary>Makes <paramref name="holder"/> live as long as the application.</summary>
    public static T Keep<T>(T holder)
    {
        State = holder;
        return holder;
    }
}

internal static class Ambient
{
    public static readonly AsyncLocal<Page?> Flowing = new();

    public static readonly ThreadLocal<Page?> Local = new();

    [field: ThreadStatic]
    public static Page? Current { get; set; }
}

internal static class Registry<TKey>
{
    public static class Shelf<TValue>
    {
        public static List<(TKey Key, TValue[] Values)>? Items { get; set; }
    }
}
