using System.Diagnostics;
using LeakCheck.Subjects;

namespace LeakCheck.Counting;

/// <summary>Keeps account of the round trips of one check: their number, their time and the memory they keep.</summary>
internal sealed class TripMeter
{
    private const long MostBytes = 256 << 20;

    private static readonly TimeSpan LongestRunUp = TimeSpan.FromSeconds(15);

    private TimeSpan spent;
    private long bytesAtStart;

    public int Made { get; private set; }

    /// <summary>The time of a trip in the fastest batch, which a pause or a busy machine hardly affects.</summary>
    public TimeSpan Pace { get; private set; } = LongestRunUp;

    public bool IsOutOfTime => spent > LongestRunUp;

    /// <summary>Call it just after a collection.</summary>
    public void NoteMemory() => bytesAtStart = GC.GetTotalMemory(forceFullCollection: false);

    public void Add(int trips, long startedAt)
    {
        var elapsed = Stopwatch.GetElapsedTime(startedAt);
        Made += trips;
        spent += elapsed;
        Pace = TimeSpan.FromTicks(Math.Min(Pace.Ticks, elapsed.Ticks / trips));
    }

    public bool IsOutOfMemory()
    {
        if (!HoldsTooMuch())
            return false;

        Collector.Collect();
        return HoldsTooMuch();
    }

    private bool HoldsTooMuch() => GC.GetTotalMemory(forceFullCollection: false) - bytesAtStart > MostBytes;
}
