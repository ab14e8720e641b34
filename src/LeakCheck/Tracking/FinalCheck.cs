using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Counting;
using LeakCheck.Model;

namespace LeakCheck.Tracking;

/// <summary>The check after a passed test's teardown. It costs nothing when the test registered nothing.</summary>
[StackTraceHidden]
internal sealed class FinalCheck(RunningTest test, TestPlan plan, InstanceWatch? watch)
{
    private const int MostPlacesShown = 10;

    private CheckSite Site => new(plan.Detection == Detection.Detect ? "DetectLeaks" : "MustBeCollected", null, 0);

    public void Run()
    {
        Survival()?.Run();
        watch?.Check(Site).Run();
    }

    public async Task RunAsync()
    {
        if (Survival() is { } survival)
            await survival.RunAsync();
        if (watch is not null)
            await watch.Check(Site).RunAsync();
    }

    public InspectionException CannotTell(string cause) => new CheckRun(Site).CannotTell($"LeakCheck could not check {test.Name}: {cause}.");

    private SurvivalCheck? Survival()
    {
        var tracked = test.Tracked.Close();
        if (tracked.Count == 0)
            return null;

        var first = tracked.Find(entry => entry.File is not null);
        var check = SurvivalCheck.Of(Site with { File = first.File, Line = first.Line }, [.. tracked.Select(entry => entry.Subject)], null);
        check.Postscript = () => WhereTracked(tracked);
        return check;
    }

    /// <summary>The failure comes after the test has returned, so no stack trace leads the reader to these lines.</summary>
    private static string? WhereTracked(List<TrackedObject> tracked)
    {
        var places = tracked.Where(entry => entry.File is not null && entry.Subject.IsAlive)
            .Select(entry => FormattableString.Invariant($"{TraceText.FileName(entry.File!)}:{entry.Line}")).Distinct().ToList();
        return places.Count == 0 ? null : $"Tracked at {string.Join(", ", places.Take(MostPlacesShown))}{(places.Count > MostPlacesShown ? " and elsewhere" : "")}.";
    }
}
