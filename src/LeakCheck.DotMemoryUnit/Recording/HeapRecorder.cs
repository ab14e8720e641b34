using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Counting;

namespace LeakCheck.DotMemoryUnit;

/// <summary>
/// Takes the process's snapshots, one at a time, and keeps its own allocations out of the traffic between them.
/// </summary>
[StackTraceHidden]
internal static class HeapRecorder
{
    /// <summary>Held for any use of <see cref="Identities"/>.</summary>
    public static readonly object Gate = new();

    private static readonly TrafficMeter Meter = new();

    /// <summary>Weak, so that the handle to every object is freed along with the last snapshot.</summary>
    private static readonly WeakReference<Identities?> Shared = new(null);
    private static long taken;

    /// <summary>
    /// How many running tests have an <c>[AssertTraffic]</c> that needs allocations by type. Guarded by
    /// <see cref="Gate"/>.
    /// </summary>
    public static int TypedTrafficUsers { get; set; }

    /// <param name="state">
    /// What <paramref name="use"/> needs. Capturing it would be an allocation in the user's traffic.
    /// </param>
    /// <param name="use">Runs before traffic is counted again.</param>
    public static T Take<TState, T>(TState state, Func<TState, HeapRecord, T> use)
    {
        lock (Gate)
        {
            var traffic = Meter.Stop();
            Identities? byType = null;
            try
            {
                var record = Record(traffic);
                var result = use(state, record);
                var countsByType =
                    dotMemoryApi.CollectAllocations || TypedTrafficUsers > 0 || TestSettings.CollectsAllocations();
                byType = countsByType ? record.Identities : null;
                return result;
            }
            finally
            {
                Meter.Start(byType);
            }
        }
    }

    private static HeapRecord Record(TrafficReading traffic)
    {
        if (!Shared.TryGetTarget(out var identities))
        {
            identities = new Identities();
            Shared.SetTarget(identities);
        }

        // The inspector's start-up would otherwise show as new objects in the second snapshot.
        var run = new CheckRun(new CheckSite("dotMemory.Check", null, 0));
        if (taken == 0)
            identities.Take([], run.Ask);

        object? loaded = null;
        var (ids, census) = identities.Take([], question =>
        {
            loaded = TypeFacts.KeepLoaded();
            return run.Ask(question);
        });
        var record = new HeapRecord(identities, ids, census) { Number = ++taken, Traffic = traffic };
        GC.KeepAlive(loaded);
        return record;
    }
}
