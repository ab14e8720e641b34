using LeakCheck.Analysis.Counting;
using LeakCheck.Analysis.Diagnosis;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Tracing;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Verdict;

/// <summary>Answers a test's question about its heap.</summary>
internal sealed class Judge(Snapshot heap, Query query)
{
    private readonly List<int> subjects = [.. query.Subjects.Select(subject => heap.Target(subject.Handle))];

    public Answer Answer() => query.Question switch
    {
        Question.Holders => Holders(),
        Question.Reaches => Reaches($"retained by {Quote(query.SourceName) ?? "the holder"}", Source("the holder"), path => Explainer.Explain(heap, path)),
        Question.Captures => Reaches($"captured by {Quote(query.SourceName) ?? "the callback"}", Source("the callback"), path => Explainer.ExplainCapture(heap, path)),
        Question.SurplusCaptures => Surplus(),
        Question.Cycle => Cycle(),
        Question.Instances => Instances(),
        Question.Census => Report([]) with { WriteRest = new Census(heap, query).Write },
        Question.Places => Tallies(new Places(heap).Count(query.Places)),
        Question.Growth => Report(new Growth(heap, query).Explain()),
        Question.Allocations => Tallies(Allocations.Count(heap, query.Table)),
        _ => throw new HeapUnreadableException("the test process and the inspector come from different releases of LeakCheck. Rebuild the tests."),
    };

    private static string? Quote(string? name) => name is null ? null : $"`{name}`";

    private static Answer Report(List<Leak> leaks) => new(AnswerStatus.Answered) { Survivors = leaks.Count, Leaks = leaks };

    private static Answer Tallies(Tally[] tallies) => Report([]) with { WriteRest = writer => writer.WriteStructs<Tally>(tallies) };

    private Answer Instances()
    {
        var earlier = heap.RowsOf(query.Table);
        subjects.AddRange(new TypeFilter(heap, query.Types).LiveInstances().Where(node => !earlier.ContainsKey(node)));
        return subjects.Count == 0 ? Report([]) : Holders();
    }

    private Answer Holders()
    {
        // The runtime's lists fail silently, and a missing root would be a pass. These two are known to exist.
        if (query.CallerThread != 0 && !heap.Threads.Exists(thread => thread.Id == query.CallerThread && thread.Slots.Count > 0))
            throw new UnsteadyHeapException("the runtime did not list the test's stack");
        if (query.Subjects is [var first, ..] && subjects[0] != 0 && !heap.WeakHandles.Contains(first.Handle))
            throw new UnsteadyHeapException("the runtime did not list all its handles");

        LoadContexts.Link(heap, subjects.Where(node => node != 0));
        var scope = new TestScope(heap, query.CallerThread, heap.Target(query.Fixture));
        var finder = Finder(new Inquiry(heap, subjects, scope, query.Carriers.Select(heap.Target)) { IsStrict = !query.TestHoldsSubjects });
        var leaks = finder.Find(query.Explain);
        return Report(leaks) with { Survivors = subjects.Count(finder.Survivors.Contains) };
    }

    private Answer Reaches(string complaint, Root source, Func<HeapPath, Explanation> explain) =>
        Report([.. Finder(Inquiry.From(heap, source, subjects)).Find(explain: true, explain).Select(leak => leak.WithComplaint(complaint))]);

    private Answer Surplus()
    {
        var known = new KnownMatcher(heap, query.Known);
        return Report(
        [
            .. CaptureFinder.Surplus(heap, Source("the callback"), subjects.ToHashSet()).Select(path =>
            {
                var capture = Explainer.ExplainCapture(heap, path);
                return new Leak(TypeLabels.OfSubject(heap, path.End), [known.Find(path) is var (_, reason) ? capture.Known(reason) : capture.Trace])
                {
                    Name = capture.Variable,
                    Complaint = "captured but not allowed",
                };
            }),
        ]);
    }

    private Answer Cycle()
    {
        var start = Source("the object");
        var inquiry = Inquiry.From(heap, start, subjects);
        var cycles = new CycleFinder(inquiry, start);
        var found = new HolderFinder(inquiry, new KnownMatcher(heap, query.Known), path => Explainer.ExplainCycle(heap, path))
            .Find(() => cycles.Find() is { } cycle ? [cycle] : []);
        return Report(
        [
            .. found.Select(pair => new Leak(TypeLabels.OfSubject(heap, pair.Key), pair.Value.Traces)
            {
                Name = query.SourceName,
                Complaint = "in a retain cycle",
                HasMoreHolders = pair.Value.HasMore,
            }),
        ]);
    }

    private Root Source(string fallback) => heap.Target(query.Source) is var node and not 0
        ? new Root(RootKind.Source, node) { Label = Quote(query.SourceName) ?? fallback }
        : throw new HeapUnreadableException($"{fallback} is a literal or another immortal object, which refers to nothing. Pass an ordinary object.");

    private LeakFinder Finder(Inquiry inquiry)
    {
        var names = new Dictionary<int, string?>();
        for (var i = 0; i < query.Subjects.Count; i++)
            names.TryAdd(subjects[i], query.Subjects[i].Name);
        return new LeakFinder(inquiry, query.Known, names);
    }
}
