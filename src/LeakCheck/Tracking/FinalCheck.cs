using System.Diagnostics;
using LeakCheck.Checking;

namespace LeakCheck.Tracking;

/// <summary>The check after a passed test's teardown. It costs nothing when the test registered nothing.</summary>
[StackTraceHidden]
internal sealed class FinalCheck(RunningTest test, TestPlan plan)
{
    private CheckSite Site => new(plan.Detection == Detection.Detect ? "DetectLeaks" : "MustBeCollected", null, 0);

    public void Run()
    {
        Survival()?.Run();
        RequireNoTypes();
    }

    public async Task RunAsync()
    {
        if (Survival() is { } survival)
            await survival.RunAsync();
        RequireNoTypes();
    }

    public InspectionException CannotTell(string cause) => new CheckRun(Site).CannotTell($"LeakCheck could not check {test.Name}: {cause}.");

    private SurvivalCheck? Survival()
    {
        var tracked = test.Tracked.Close();
        if (tracked.Count == 0)
            return null;

        var first = tracked.Find(entry => entry.File is not null);
        return SurvivalCheck.Of(Site with { File = first.File, Line = first.Line }, [.. tracked.Select(entry => entry.Subject)], null);
    }

    private void RequireNoTypes()
    {
        if (plan.Types.Count > 0)
            throw CannotTell("this version cannot watch the instances of a type");
    }
}
