using LeakCheck.Analysis.Diagnosis;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Verdict;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Leaks;

/// <summary>Turns the subjects that an inquiry finds held into leaks: grouped by cause, folded and measured.</summary>
internal sealed class LeakFinder(
    Inquiry inquiry, IReadOnlyList<KnownReference> known, IReadOnlyDictionary<Node, string?> names)
{
    private const int MostFoldedNames = 5;

    private readonly KnownHeap heap = inquiry.Heap;

    /// <summary>
    /// Every subject that is held, whether by a root or by another subject. Known after <see cref="Find"/>.
    /// </summary>
    public HashSet<Node> Survivors { get; } = [];

    public List<Leak> Find(bool explain, Func<HeapPath, Explanation>? explainer = null)
    {
        var survey = Survey.Run(inquiry);
        var direct = survey.Holds();
        Survivors.UnionWith(direct);
        if (direct.Count == 0 || !explain)
            return [];

        var under = Fold(survey).ToLookup(pair => pair.Value, pair => pair.Key);
        var finder = new HolderFinder(inquiry, new KnownMatcher(heap, known), explainer ?? Explain);
        var holders = finder.Find(() => Survey.Run(inquiry).Paths());

        // The search has decided. A survivor that no trace describes is a leak all the same.
        foreach (var node in direct.Except(holders.Keys).ToList())
            holders[node] = Holders.Unexplained(TypeLabels.OfSubject(heap, node));

        var whole = inquiry.Sources is null ? Survey.Run(inquiry.Afresh()).Search : null;
        var groups = direct.GroupBy(node => holders[node].Causes);
        return [.. groups.Select(group => Describe([.. group])).OrderBy(leak => leak.IsKnown)];

        Leak Describe(List<Node> group) => new(TypeOf(group[0], holders[group[0]]), holders[group[0]].Traces)
        {
            Name = group.Count == 1 ? names.GetValueOrDefault(group[0]) : null,
            Count = group.Count,
            RetainedBytes = whole is null ? 0 : RetainedSizes.Of(whole, heap.Graph, inquiry.Subjects, group),
            HasMoreHolders = group.Exists(node => holders[node].HasMore),
            Folded = Name([.. group.SelectMany(node => under[node])]),
        };
    }

    private Explanation Explain(HeapPath path) => Explainer.Explain(heap, TestPaths.Trim(inquiry, path));

    private string TypeOf(Node subject, Holders holders) =>
        holders.Traces[0].Steps is [.., { TypeName: { } shown }] ? shown : TypeLabels.OfSubject(heap, subject);

    /// <summary>Maps each subject that only other subjects hold to the first of those on its path.</summary>
    private Dictionary<Node, Node> Fold(Survey survey)
    {
        var folded = new Dictionary<Node, Node>();
        if (Survivors.Count == inquiry.Subjects.Count)
            return folded;

        var (search, first) = (survey.Search, survey.Search.Count);
        RetainedSizes.PassThrough(search, inquiry.Subjects);

        // An entry comes after the one that it was reached from.
        var tops = new Node[search.Count - first];
        foreach (var entry in search.Entries(skipped: first))
        {
            var parent = search.ParentOf(entry)!.Value;
            var top = parent.Index < first ? search.NodeOf(parent) : tops[parent.Index - first];
            tops[entry.Index - first] = top;
            if (inquiry.Subjects.Contains(search.NodeOf(entry)))
                folded[search.NodeOf(entry)] = top;
        }

        Survivors.UnionWith(folded.Keys);
        return folded;
    }

    private List<string> Name(List<Node> nodes) => nodes.Count <= MostFoldedNames
        ? [.. nodes.Select(node => LeakText.Label(names.GetValueOrDefault(node), TypeLabels.OfSubject(heap, node)))]
        : [.. nodes.GroupBy(node => TypeLabels.OfSubject(heap, node)).Select(Count)];

    private static string Count(IGrouping<string, Node> type) =>
        FormattableString.Invariant($"{type.Count():N0} {type.Key}");
}
