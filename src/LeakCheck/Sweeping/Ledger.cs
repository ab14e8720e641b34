using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LeakCheck.Context;
using LeakCheck.Counting;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Sweeping;

/// <summary>
/// What the sweep remembers from look to look, so that the look after one test is also the look before the next. Not
/// thread-safe.
/// </summary>
internal sealed class Ledger
{
    private const int MostLooks = 8;

    private readonly List<Leftover> rows = [];

    public IReadOnlyList<Leftover> Rows => rows;

    /// <summary>Notes an object that no test answers for.</summary>
    public void Settle(object shared) =>
        rows.Add(new Leftover(Subject.Unchecked(shared), []) { Suspicion = Suspicion.Settled });

    /// <summary>Collects, looks, and brings the rows up to date. Returns the leaks among the query's subjects.</summary>
    /// <param name="ask">Puts the question with a table.</param>
    /// <param name="makers">Returns the tests that may have made what is new.</param>
    /// <exception cref="InspectionException">The heap could not be read.</exception>
    public IReadOnlyList<Leak> Look(Func<HandleTable, Answer> ask, Func<IReadOnlyList<RunningTest>> makers)
    {
        for (var look = 1; look <= MostLooks; look++)
        {
            // The checks of tests beside this one collect all the time, and have to wait.
            using var turn = look > 1 ? Collector.Reserve() : default;

            // Those tests may also allocate enough for a collection in every look. Only an old object sits that out.
            using var stillness = new Stillness(settles: look > 2);
            Prune();
            var answer = WithTable(ask);
            var isComplete = Update(answer.Rest.ReadStructs<Remnant>(), stillness, makers());
            if (isComplete)
                return answer.Leaks;
        }

        throw new InspectionException(
            "LeakCheck could not sweep: other threads kept making objects and collecting garbage. "
            + "Run fewer tests in parallel, or stop the busiest background work.");
    }

    public void Clear()
    {
        rows.ForEach(row => row.Subject.Dispose());
        rows.Clear();
    }

    private void Prune()
    {
        var dead = rows.Where(row => !row.Subject.IsAlive).ToHashSet();
        rows.RemoveAll(dead.Contains);
        foreach (var row in dead)
        {
            row.Suspicion = Suspicion.None;
            row.Subject.Dispose();
        }
    }

    private Answer WithTable(Func<HandleTable, Answer> ask)
    {
        var table = Marshal.AllocHGlobal(((nint)rows.Count * HandleTable.RowBytes) + 1);
        try
        {
            for (var i = 0; i < rows.Count; i++)
            {
                Marshal.WriteInt64(table, i * HandleTable.RowBytes, (long)rows[i].Subject.Handle.Handle);
                Marshal.WriteInt64(table, (i * HandleTable.RowBytes) + 8, (long)rows[i].Suspicion);
            }

            return ask(new HandleTable((ulong)table, rows.Count));
        }
        finally
        {
            Marshal.FreeHGlobal(table);
        }
    }

    /// <summary>Returns false if a collection moved an object before it had a row.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Update(Remnant[] remnants, Stillness stillness, IReadOnlyList<RunningTest> makers)
    {
        foreach (var row in rows.Where(row => row.Suspicion == Suspicion.Suspected))
            row.Suspicion = Suspicion.Watched;

        var isComplete = true;
        foreach (var remnant in remnants)
        {
            var row = remnant.Row < 0 ? Add(Take(remnant.Object), makers) : rows[remnant.Row];
            var starter = (RunningTest?)Take(remnant.Maker);
            isComplete &= row is not null && (remnant.Maker.Address == 0 || starter is not null);
            row?.Suspicion = row.Makers.Any(test => test.IsSwept) ? remnant.Verdict : Suspicion.Settled;
            if (starter is not null)
                row?.TraceTo(starter);
        }

        return isComplete;

        object? Take(Whereabouts place) => place.Address == 0 ? null : stillness.Take(place.Address, place.IsOld);
    }

    private Leftover? Add(object? target, IReadOnlyList<RunningTest> makers)
    {
        if (target is null)
            return null;

        rows.Add(new Leftover(Subject.Unchecked(target), makers));
        return rows[^1];
    }
}
