using System.Diagnostics;
using LeakCheck.Checking;
using LeakCheck.Context;
using LeakCheck.Counting;
using LeakCheck.Model;
using LeakCheck.Sweeping;

namespace LeakCheck.Tracking;

/// <summary>The check after a passed test's teardown. It costs nothing when the test registered nothing.</summary>
[StackTraceHidden]
internal sealed class FinalCheck(RunningTest test, TestPlan plan, InstanceWatch? watch, TestSweep? sweep)
{
    private const int MostPlacesShown = 10;

    private CheckSite Site =>
        new(plan.Detection == Detection.Detect ? "DetectLeaks" : "MustBeCollected", null, 0) { IsAfterTest = true };

    /// <summary>An <c>await</c> would leave a test's STA thread, which then blocks with its UI work undone.</summary>
    private bool MustStayOnThread =>
        Thread.CurrentThread.GetApartmentState() == ApartmentState.STA && test.Ui.Threads.Any(ui => ui.IsCurrent);

    public void Run()
    {
        Survival()?.Run();
        watch?.Check(Site).Run();
        sweep?.Run();
    }

    public async Task RunAsync()
    {
        if (MustStayOnThread)
        {
            Run();
            return;
        }

        if (Survival() is { } survival)
            await survival.RunAsync();
        if (watch is not null)
            await watch.Check(Site).RunAsync();
        if (sweep is not null)
            await sweep.RunAsync();
    }

    public InspectionException CannotTell(string cause) =>
        new CheckRun(Site).CannotTell($"LeakCheck could not check {test.Name}: {cause}.");

    private SurvivalCheck? Survival()
    {
        var tracked = test.Tracked.Close();
        if (tracked.Count == 0)
            return null;

        var first = tracked.Find(entry => entry.File is not null);
        var site = Site with { File = first.File, Line = first.Line };
        var check = SurvivalCheck.Of(site, [.. tracked.Select(entry => entry.Subject)], null);
        check.Postscript = () => WhereTracked(tracked);
        return check;
    }

    /// <summary>
    /// The failure comes after the test has returned, so no stack trace leads the reader to these lines.
    /// </summary>
    private static string? WhereTracked(List<TrackedObject> tracked)
    {
        var places = tracked.Where(entry => entry.File is not null && entry.Subject.IsAlive)
            .Select(entry => FormattableString.Invariant($"{TraceText.FileName(entry.File!)}:{entry.Line}"))
            .Distinct()
            .ToList();
        if (places.Count == 0)
            return null;

        var rest = places.Count > MostPlacesShown ? " and elsewhere" : "";
        return $"Tracked at {string.Join(", ", places.Take(MostPlacesShown))}{rest}.";
    }
}
