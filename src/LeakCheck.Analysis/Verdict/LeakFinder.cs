using LeakCheck.Analysis.Diagnosis;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Turns the subjects that an inquiry finds held into leaks: grouped by cause, folded and measured.</summary>
internal sealed class LeakFinder(Inquiry inquiry, IReadOnlyList<KnownReference> known, IReadOnlyDictionary<int, string?> names)
{
    private const int MostFoldedNames = 5;

    private readonly Snapshot heap = inquiry.Heap;

    /// <summary>Every subject that is held, whether by a root or by another subject. Known after <see cref="Find"/>.</summary>
    public HashSet<int> Survivors { get; } = [];

    public List<Leak> Find(bool explain, Func<HeapPath, Explanation>? explainer = null)
    {
        var survey = new Survey(inquiry);
        var direct = survey.Holds();
        Survivors.UnionWith(direct);
        if (direct.Count == 0 || !explain)
            return [];

        var folded = Fold(survey);
        var holders = new HolderFinder(inquiry, new KnownMatcher(heap, known), explainer ?? (path => Explainer.Explain(heap, TestPaths.Trim(inquiry, path))))
            .Find(() => new Survey(inquiry) is var next ? [.. next.Holds().Select(next.PathTo)] : []);
        var groups = direct.Where(holders.ContainsKey).GroupBy(node => string.Join(' ', holders[node].Traces.Select(trace => trace.Signature + trace.KnownReason))).ToList();
        Survivors.RemoveWhere(node => !holders.ContainsKey(folded.GetValueOrDefault(node, node)));

        var whole = inquiry.Sources is null && groups.Count > 0 ? new Survey(inquiry.Afresh()).Search : null;
        var under = folded.ToLookup(pair => pair.Value, pair => pair.Key);
        return
        [
            .. groups.Select(group => group.ToList()).Select(group => new Leak(holders[group[0]].Traces[0].Steps[^1].TypeName!, holders[group[0]].Traces)
            {
                Name = group.Count == 1 ? names.GetValueOrDefault(group[0]) : null,
                Count = group.Count,
                RetainedBytes = whole is null ? 0 : RetainedSizes.Of(whole, heap.Graph, inquiry.Subjects, group),
                HasMoreHolders = group.Exists(node => holders[node].HasMore),
                Folded = Describe([.. group.SelectMany(node => under[node])]),
            }).OrderBy(leak => leak.IsKnown),
        ];
    }

    /// <summary>Maps each subject that only other subjects hold to the first of those on its path.</summary>
    private Dictionary<int, int> Fold(Survey survey)
    {
        var folded = new Dictionary<int, int>();
        if (Survivors.Count == inquiry.Subjects.Count)
            return folded;

        var (search, first) = (survey.Search, survey.Search.Count);
        RetainedSizes.PassThrough(search, inquiry.Subjects);

        // An entry comes after the one that it was reached from.
        var tops = new int[search.Count - first];
        for (var entry = first; entry < search.Count; entry++)
        {
            var parent = search.ParentOf(entry);
            tops[entry - first] = parent < first ? search.NodeOf(parent) : tops[parent - first];
            if (inquiry.Subjects.Contains(search.NodeOf(entry)))
                folded[search.NodeOf(entry)] = tops[entry - first];
        }

        Survivors.UnionWith(folded.Keys);
        return folded;
    }

    private List<string> Describe(List<int> nodes) => nodes.Count <= MostFoldedNames
        ? [.. nodes.Select(node => LeakText.Label(names.GetValueOrDefault(node), TypeLabels.OfSubject(heap, node)))]
        : [.. nodes.GroupBy(node => TypeLabels.OfSubject(heap, node)).Select(group => FormattableString.Invariant($"{group.Count():N0} {group.Key}"))];
}
