using System.Runtime.CompilerServices;
using LeakCheck.Context;
using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Recording;
using LeakCheck.Subjects;

namespace LeakCheck.Sweeping;

/// <summary>
/// The sweep of one process. Whatever is new at a look was made by one of the tests that have run since the look before,
/// or by one-time set-up. Thread-safe.
/// </summary>
internal sealed class Sweeper
{
    private static readonly object Creation = new();
    private static volatile Sweeper? current;

    /// <summary>Held for the length of a look, which a starting test that is not swept must not wait for.</summary>
    private readonly object gate = new();
    private readonly List<RunningTest> sinceLastLook = RunningTest.All();
    private readonly Ledger ledger = new();
    private readonly ConditionalWeakTable<object, object?> classes = [];
    private readonly HashSet<string> signatures = [];
    private readonly HashSet<string> products = [];

    private Sweeper()
    {
        AppDomain.CurrentDomain.ProcessExit += (_, _) => RunEnd.AtExit();
        Recorder.Ending += () => RunEnd.EndSweep();
    }

    /// <summary>Null until a test is swept.</summary>
    public static Sweeper? Current => current;

    /// <summary>That of the latest look.</summary>
    public SweepOrder Order { get; private set; } = new(Fails: false, []);

    /// <summary>Whether a test was swept that could not be told from others.</summary>
    public bool SawOverlap { get; private set; }

    public static Sweeper Begin()
    {
        lock (Creation)
            return current ??= new Sweeper();
    }

    /// <summary>Ends the sweep, so that the next swept test begins another. Returns null if there is none.</summary>
    public static Sweeper? End()
    {
        lock (Creation)
        {
            (var ended, current) = (current, null);
            return ended;
        }
    }

    /// <summary>Notes any test, swept or not, before it makes anything.</summary>
    public void Note(RunningTest test)
    {
        lock (sinceLastLook)
        {
            // One test that was not swept says as much as a thousand.
            var first = sinceLastLook.Find(IsOverUnswept);
            sinceLastLook.RemoveAll(other => other == test || (other != first && IsOverUnswept(other)));
            sinceLastLook.Add(test);
        }
    }

    /// <summary>Looks before a swept test, if anything but swept tests has run since the last look.</summary>
    /// <param name="test">The test, which has made nothing yet.</param>
    /// <param name="order">How it is swept.</param>
    /// <param name="fixture">Its class, whose first test follows its one-time set-up.</param>
    /// <param name="shared">The instance that the class's tests share, if they do.</param>
    public void Open(RunningTest test, SweepOrder order, Type fixture, object? shared)
    {
        lock (gate)
        {
            var isNew = !classes.TryGetValue(shared ?? fixture, out _);
            if (isNew && shared is not null)
                ledger.Settle(shared);
            if (isNew || Tests().Exists(other => other.HasEnded) || !order.Assemblies.SequenceEqual(Order.Assemblies))
            {
                using var setUp = Subject.Unchecked(isNew ? shared : null);
                Look(test, order, About([], SweepMoment.BeforeTest) with { Source = setUp.Handle.Handle });
            }

            classes.AddOrUpdate(shared ?? fixture, null);
        }
    }

    /// <summary>Looks after a test or else the run, and explains those of some objects that are left.</summary>
    public IReadOnlyList<Leak> Look(
        RunningTest? test, SweepOrder order, IReadOnlyList<Leftover> subjects, IReadOnlyList<KnownReference> known)
    {
        lock (gate)
        {
            // A row whose object has died gives up its handle, so the query has its own.
            var own = subjects.Select(row => row.Copy()).ToList();
            try
            {
                var moment = test is null ? SweepMoment.AfterRun : SweepMoment.AfterTest;
                var makers = subjects.SelectMany(row => row.Makers).Select(maker => maker.Name).Distinct();
                return Look(test, order, About(own, moment) with { Known = known, TestNames = [.. makers] });
            }
            finally
            {
                own.ForEach(subject => subject.Dispose());
            }
        }
    }

    public List<Leftover> Find(Func<Leftover, bool> test)
    {
        lock (gate)
            return [.. ledger.Rows.Where(test)];
    }

    /// <summary>Whether each of these causes has been waited out before.</summary>
    public bool HasReported(IEnumerable<LeakTrace> traces)
    {
        lock (gate)
            return signatures.Count > 0 && traces.All(trace => signatures.Contains(trace.Signature));
    }

    /// <summary>Closes the rows of a test's findings, and returns those with how far each has piled up.</summary>
    /// <param name="test">The test.</param>
    /// <param name="first">What it had left when it ended. The rest its work has made since, and will go on to.</param>
    /// <param name="leaks">The findings.</param>
    public List<Leak> Report(RunningTest test, List<Leftover> first, IReadOnlyList<Leak> leaks)
    {
        lock (gate)
        {
            test.HasLeaked = true;
            signatures.UnionWith(leaks.SelectMany(leak => leak.Traces).Select(trace => trace.Signature));
            var rows = Find(row => row.Blames(test));
            products.UnionWith(rows.Except(first).Where(row => !row.IsTraced).Select(row => row.Subject.Type));
            foreach (var row in rows)
                (row.Suspicion, row.Findings) = (Suspicion.Reported, leaks);

            var alive = ledger.Rows.Select(row => row.Findings).Distinct().SelectMany(findings => findings).ToList();
            return [.. leaks.Select(leak => leak.InSweep([], alive.Count(other => other.Signature == leak.Signature)))];
        }
    }

    /// <summary>For a test that has had its last look, and so has made nothing that the next can find new.</summary>
    public void Close(RunningTest test)
    {
        SawOverlap |= test.Overlapped;
        lock (sinceLastLook)
            sinceLastLook.Remove(test);
    }

    public void Release()
    {
        lock (gate)
            ledger.Clear();
    }

    private static HeapQuery About(List<Subject> subjects, SweepMoment moment) =>
        new(Question.Sweep, subjects.ConvertAll(subject => subject.Handle)) { Moment = moment };

    private static bool IsOverUnswept(RunningTest test) => test is { HasEnded: true, IsSwept: false };

    private List<RunningTest> Tests()
    {
        lock (sinceLastLook)
            return [.. sinceLastLook];
    }

    private IReadOnlyList<Leak> Look(RunningTest? test, SweepOrder order, HeapQuery query)
    {
        var over = Tests().FindAll(other => other.HasEnded);
        var fixtures = Tests().Where(other => other != test && !other.HasEnded).Select(FixtureOf).ToList();
        try
        {
            Order = order;
            query = query with
            {
                Assemblies = order.Assemblies,
                OtherFixtures = fixtures.ConvertAll(fixture => fixture.Handle.Handle),
            };
            var leaks = ledger.Look(
                table => Inspector.Ask(query with { Table = table }, test),
                () => Tests().FindAll(other => query.Moment != SweepMoment.BeforeTest || other != test));
            foreach (var row in ledger.Rows.Where(IsProduct))
                row.Suspicion = Suspicion.Settled;
            lock (sinceLastLook)
                sinceLastLook.RemoveAll(over.Contains);
            return leaks;
        }
        finally
        {
            fixtures.ForEach(fixture => fixture.Dispose());
        }
    }

    private static Subject FixtureOf(RunningTest test) => Subject.Unchecked(test.Fixture?.Target);

    private bool IsProduct(Leftover row) =>
        row is { Suspicion: Suspicion.Suspected, IsTraced: false } && products.Contains(row.Subject.Type);
}
