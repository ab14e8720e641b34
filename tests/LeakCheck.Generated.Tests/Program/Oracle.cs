using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Generated;

/// <summary>
/// Stands where a check would, to confirm what was planted with weak references alone. It keeps what the test holds at
/// that point, and asks the collector once the test has returned.
/// </summary>
public static class Oracle
{
    private static readonly List<WeakReference> Watched = [];
    private static readonly List<object> Kept = [];
    private static TimeSpan timeout;

    public static void Keep(params object[] holders) => Kept.AddRange(holders);

    public static void Watch(object[] subjects, LeakOptions options)
    {
        Watched.AddRange(subjects.Select(subject => new WeakReference(subject)));
        timeout = options.Timeout;
    }

    public static void CollectedAfter(Func<object> scenario, LeakOptions options)
    {
        Keep(scenario);
        Watch(Unpack(scenario()), options);
    }

    public static async Task CollectedAfterAsync<T>(Func<Task<T>> scenario, LeakOptions options)
    {
        Keep(scenario);
        Watch(Unpack((await scenario())!), options);
    }

    public static bool FindsSurvivor()
    {
        var clock = Stopwatch.StartNew();
        var survives = Watched.Count > 0 && SurvivesCollection();
        while (survives && clock.Elapsed < timeout)
            survives = SurvivesCollection();

        Watched.Clear();
        Kept.Clear();
        return survives;
    }

    private static object[] Unpack(object result) => result is Gadget
        ? [result]
        : [.. result.GetType().GetProperties().Select(property => property.GetValue(result)!)];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool SurvivesCollection()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect();
        return Watched.Exists(subject => subject.IsAlive);
    }
}
