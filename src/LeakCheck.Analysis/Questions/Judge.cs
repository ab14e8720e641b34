using LeakCheck.Analysis.Counting;
using LeakCheck.Analysis.Diagnosis;
using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Knowledge;
using LeakCheck.Analysis.Leaks;
using LeakCheck.Analysis.Libraries;
using LeakCheck.Analysis.Sweeping;
using LeakCheck.Analysis.Verdict;
using LeakCheck.Model;

namespace LeakCheck.Analysis.Questions;

/// <summary>Answers a test's question about its heap.</summary>
internal sealed class Judge
{
    private const string OtherRelease =
        "the test process and the inspector come from different releases of LeakCheck. Rebuild the tests.";

    private readonly KnownHeap heap;
    private readonly HeapQuery query;
    private readonly List<Node> subjects;

    private Judge(KnownHeap heap, HeapQuery query)
    {
        (this.heap, this.query) = (heap, query);
        subjects = [.. query.Subjects.Select(subject => heap.Target(subject.Handle))];
    }

    public static Answer Answer(HeapSnapshot snapshot, HeapQuery query)
    {
        var heap = new KnownHeap(snapshot, AllLibraries.Catalog);
        heap.Asker = Askers.Of(heap, query);
        return new Judge(heap, query).Answer();
    }

    private static Answer Report(List<Leak> leaks) =>
        new(AnswerStatus.Answered) { Survivors = leaks.Count, Leaks = leaks };

    private static Answer Tallies(Tally[] tallies) =>
        Report([]) with { WriteRest = writer => writer.WriteStructs<Tally>(tallies) };

    private static Answer Complain(Answer answer, string complaint) =>
        answer with { Leaks = [.. answer.Leaks.Select(leak => leak.WithComplaint(complaint))] };

    private Answer Answer() => query.Question switch
    {
        Question.Holders => Held(),
        Question.Reaches => Reaches(),
        Question.Captures => Captures(),
        Question.SurplusCaptures => Surplus(),
        Question.Cycle => Cycle(),
        Question.Instances => Instances(),
        Question.Census => Report([]) with { WriteRest = Census.Take(heap, query).Write },
        Question.Places => Tallies(Places.Sort(heap, query).Count()),
        Question.Growth => Report(new Growth(heap, query).Explain()),
        Question.Allocations => Tallies(Allocations.Count(heap, query.Table)),
        Question.Sweep => Sweep(),
        _ => throw new HeapUnreadableException(OtherRelease),
    };

    private Answer Instances()
    {
        var earlier = heap.RowsOf(query.Table);
        subjects.AddRange(new TypeFilter(heap, query.Types).LiveInstances().Where(node => !earlier.ContainsKey(node)));
        if (subjects.Count == 0)
            return Report([]);

        return Held(query.IsForOneTest ? new Excuses(heap, query, earlier.ContainsKey) : null);
    }

    private Answer Sweep()
    {
        RequireKnownRoots();
        return SweepLook.Answer(heap, query);
    }

    private Answer Held(Excuses? excuses = null)
    {
        RequireKnownRoots();
        heap.Prepare(subjects);
        if (query.IsUncollected)
            heap.Globals.AddRange(RevivableRoots());

        var inquiry = new Inquiry(heap, subjects, Scope(), query.Carriers.Select(heap.Target))
        {
            IsStrict = !query.TestHoldsSubjects,
            SubjectNames = SubjectNames(),
        };
        excuses?.Apply(inquiry);
        var answer = Find(inquiry, query.Explain);
        if (answer.Survivors == 0 || !inquiry.ExemptsTest)
            return answer;

        return answer with
        {
            Variables = inquiry.Scaffolding.VariablesToKeep(),
            HasStragglers = query.Explain && Stragglers.Exist(heap, inquiry.Scope, query.StarterThread),
        };
    }

    private IEnumerable<Root> RevivableRoots() => heap.Runtime.Finalizable()
        .Select(heap.Graph.Resolve)
        .Except(subjects.Append(Node.None))
        .Select(node => new Root(RootKind.FinalizerQueue, node));

    /// <summary>The runtime's lists fail silently, and a missing root would be a pass. These two must exist.</summary>
    private void RequireKnownRoots()
    {
        var hasCaller = heap.Threads.Exists(thread => thread.Id == query.CallerThread && thread.Slots.Count > 0);
        if (query.CallerThread != 0 && !hasCaller)
            throw new UnsteadyHeapException("the runtime did not list the test's stack");
        if (query.Subjects is [var first, ..] && subjects[0].Exists && !heap.WeakHandles.Contains(first.Handle))
            throw new UnsteadyHeapException("the runtime did not list all its handles");
    }

    private Answer Reaches()
    {
        var source = Source("the holder");
        var inquiry = new Inquiry(heap, subjects, Scope(), []) { Sources = [source], SubjectNames = SubjectNames() };
        var answer = Find(inquiry, explain: true, path => Explainer.Explain(heap, path));
        return Complain(answer, $"retained by {source.Name}");
    }

    private Answer Captures()
    {
        var source = Source("the callback");
        var inquiry = Inquiry.From(heap, source, subjects);
        var answer = Find(inquiry, explain: true, path => Explainer.ExplainCapture(heap, path));
        return Complain(answer, $"captured by {source.Name}");
    }

    private Answer Surplus()
    {
        var known = new KnownMatcher(heap, query.Known);
        return Report(CaptureFinder.Surplus(heap, Source("the callback"), subjects.ToHashSet()).ConvertAll(Describe));

        Leak Describe(HeapPath path)
        {
            var capture = Explainer.ExplainCapture(heap, path);
            var trace = known.Find(path) is { } match ? capture.Known(match.Reason) : capture.Trace;
            return new Leak(TypeLabels.OfSubject(heap, path.End), [trace])
            {
                Name = capture.Variable,
                Complaint = "captured but not allowed",
            };
        }
    }

    private Answer Cycle()
    {
        var start = Source("the object");
        var inquiry = Inquiry.From(heap, start, subjects);
        var cycles = new CycleFinder(inquiry, start);
        if (cycles.Find() is null)
            return Report([]);

        var known = new KnownMatcher(heap, query.Known);
        var finder = new HolderFinder(inquiry, known, path => Explainer.ExplainCycle(heap, path));
        var found = finder.Find(() => cycles.Find() is { } cycle ? [cycle] : []);
        var type = TypeLabels.OfSubject(heap, start.Node);
        var holders = found.GetValueOrDefault(start.Node) ?? Holders.Unexplained(type);
        var leak = new Leak(type, holders.Traces) { Name = query.SourceName, HasMoreHolders = holders.HasMore };
        return Complain(Report([leak]), "in a retain cycle");
    }

    private TestScope Scope() => TestScope.Find(heap, query.CallerThread, heap.Target(query.Fixture));

    private List<string> SubjectNames() => [.. query.Subjects.Select(subject => subject.Name).OfType<string>()];

    private Root Source(string unnamed)
    {
        var node = heap.Target(query.Source);
        if (!node.Exists)
        {
            throw new HeapUnreadableException(
                $"{unnamed} is a literal or another immortal object, which refers to nothing. "
                + "Pass an ordinary object.");
        }

        return new Root(RootKind.Source, node) { Name = query.SourceName is { } name ? $"`{name}`" : unnamed };
    }

    private Answer Find(Inquiry inquiry, bool explain, Func<HeapPath, Explanation>? explainer = null)
    {
        var names = new Dictionary<Node, string?>();
        for (var i = 0; i < query.Subjects.Count; i++)
            names.TryAdd(subjects[i], query.Subjects[i].Name);

        var finder = new LeakFinder(inquiry, query.Known, names);
        var leaks = finder.Find(explain, explainer);
        return Report(leaks) with { Survivors = subjects.Count(finder.Survivors.Contains) };
    }
}
