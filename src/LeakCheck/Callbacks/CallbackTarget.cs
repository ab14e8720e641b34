using System.Diagnostics;

namespace LeakCheck.Callbacks;

/// <summary>
/// The target of a callback that LeakCheck hands out. Every copy, wrapper or combination of the delegate holds it, so
/// it is the subject in the delegate's place. The inspector knows this type by name and shows the delegate instead.
/// </summary>
internal sealed class CallbackTarget(CallLog log)
{
    public void Called() => log.Add();
}

/// <summary>Counts the calls of a callback and remembers where the first two came from. Thread-safe.</summary>
internal sealed class CallLog
{
    private const int FramesShown = 4;

    private readonly List<string> sites = [];
    private int count;

    public int Count
    {
        get
        {
            lock (sites)
                return count;
        }
    }

    /// <summary>The stack of the first or second call, a frame on each line.</summary>
    public string Site(int call)
    {
        lock (sites)
            return sites[call];
    }

    public void Add()
    {
        lock (sites)
        {
            count++;
            if (count <= 2)
                sites.Add(DescribeCaller());
        }
    }

    private static string DescribeCaller()
    {
        var frames = new StackTrace(fNeedFileInfo: true)
            .GetFrames()
            .Select(CallSites.Describe)
            .OfType<string>()
            .Take(FramesShown)
            .ToList();
        return frames.Count == 0
            ? "  by the runtime or a library"
            : string.Join('\n', frames.Select(frame => "  at " + frame));
    }
}
