using LeakCheck.Analysis.Diagnosis;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Symbols;
using LeakCheck.Analysis.Verdict;

namespace LeakCheck.Analysis.Leaks;

/// <summary>The independent holders of one subject, known leaks apart.</summary>
internal sealed class Holders
{
    public List<Explanation> Unknown { get; } = [];

    public List<LeakTrace> Known { get; } = [];

    public bool HasMore { get; set; }

    public List<LeakTrace> Traces => [.. Unknown.Select(holder => holder.Trace), .. Known];

    /// <summary>Equal for subjects that leak in the same ways.</summary>
    public string Causes => string.Join(' ', Traces.Select(trace => trace.Signature + trace.KnownReason));

    public static Holders Unexplained(string type) => new() { Unknown = { new Explanation(LeakTrace.Missing(type)) } };
}

/// <summary>
/// Finds each subject's holders one after another: explain a path, take its fix as made, and search again.
/// </summary>
internal sealed class HolderFinder(Inquiry inquiry, KnownMatcher known, Func<HeapPath, Explanation> explain)
{
    /// <summary>The most holders shown for one subject, besides known leaks.</summary>
    public const int MostHolders = 5;

    /// <summary>
    /// Bounds the searches spent on further holders. The search for a first one behind known leaks has no bound.
    /// </summary>
    private const int MostRounds = 16;

    private readonly KnownHeap heap = inquiry.Heap;
    private readonly Dictionary<Node, Holders> found = [];

    /// <summary>Returns the subjects that are held, with their holders.</summary>
    /// <param name="nextPaths">
    /// Searches under the inquiry's present state, and returns a path to each subject found.
    /// </param>
    public Dictionary<Node, Holders> Find(Func<List<HeapPath>> nextPaths)
    {
        for (var round = 0; round < MostRounds;)
        {
            var paths = nextPaths().Where(path => found.GetValueOrDefault(path.End)?.HasMore != true).ToList();
            if (paths.Count == 0)
                break;
            if (paths.FindAll(SetAside).Count > 0)
                continue;

            paths.ForEach(Record);
            round++;
        }

        return found;
    }

    /// <summary>Deals with a path that is not the one to report, so that the next search finds another.</summary>
    private bool SetAside(HeapPath path)
    {
        if (Neighbours.SideEntrance(heap, path) is { } entrance && inquiry.Postponed.AddField(entrance))
            return true;

        // What the test holds anyway is no part of a trace, so a known reference on the way to it excuses nothing.
        if (known.Find(TestPaths.Trim(inquiry, path)) is ({ } edge, { } reason))
        {
            RecordKnown(path, explain(path).Known(reason));
            inquiry.Severed.AddField(edge);
            return true;
        }

        // The field that keeps a routed event's handlers keeps those of every other event too, so only this one goes.
        var holder = known.IsEmpty ? null : explain(path);
        if (holder is not { KnownAs: { } member, Innermost: { } handler } || known.ReasonFor(member) is not { } given)
            return false;

        RecordKnown(path, holder.Known(given));
        inquiry.Severed.Add(handler);
        return true;
    }

    private void RecordKnown(HeapPath path, LeakTrace trace)
    {
        var traces = HoldersOf(path).Known;
        if (traces.Count < MostHolders && !traces.Exists(earlier => earlier.Signature == trace.Signature))
            traces.Add(trace);
    }

    private void Record(HeapPath path)
    {
        var (holder, holders) = (explain(path), HoldersOf(path));
        var earlier = holders.Unknown.Find(holder.HasSameFix);
        if (earlier is null && holders.Unknown.Count == MostHolders)
        {
            holders.HasMore = true;
            return;
        }

        if (earlier is null)
            holders.Unknown.Add(holder);

        // The same handler may be subscribed a thousand times, and each would cost a search.
        var repeats = earlier?.Repeat(holder);
        if ((repeats > 2 ? holder.Outermost : holder.Innermost) is { } edge)
            inquiry.Severed.Add(edge);
        else
            inquiry.Dropped.Add((path.Root.Kind, path.Root.Node));
    }

    private Holders HoldersOf(HeapPath path) => found.GetOrAdd(path.End, _ => new Holders());
}
