using System.Diagnostics;
using LeakCheck.Inspection;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Checking;

/// <summary>
/// Attempts to show that some subjects are collected. The collector judges when the test holds none of them, and the
/// heap is then read only to explain a survivor. Otherwise the inspector judges. The check owns its subjects' handles.
/// </summary>
[StackTraceHidden]
internal sealed class SurvivalCheck
{
    private readonly CheckRun run;
    private readonly IReadOnlyList<Subject> subjects;
    private readonly Pump pump;
    private readonly IReadOnlyList<KnownReference> known;
    private readonly Attempts attempts;
    private readonly bool collectorJudges;
    private IReadOnlyList<StackVariable> variables = [];

    private SurvivalCheck(CheckSite site, IReadOnlyList<Subject> subjects, LeakOptions? given)
    {
        run = new CheckRun(site);
        this.subjects = subjects;
        var options = run.Options(given);
        pump = run.PumpFor(options);
        known = run.Known(options);
        attempts = new Attempts(options.Timeout);
        collectorJudges = !subjects.Any(subject => subject.TestHoldsIt);
    }

    /// <summary>What the failure says is wrong with a survivor, when it is more than being alive.</summary>
    public string? Complaint { get; set; }

    /// <summary>
    /// Words the failure's last paragraph, at a moment when the subjects can still be asked whether they live.
    /// </summary>
    public Func<string?>? Postscript { get; set; }

    public static SurvivalCheck Of(CheckSite site, IReadOnlyList<Subject> subjects, LeakOptions? options)
    {
        try
        {
            return new SurvivalCheck(site, subjects, options);
        }
        catch
        {
            Release(subjects);
            throw;
        }
    }

    public void Run()
    {
        try
        {
            var outcome = Attempt();
            while (!outcome.IsFinal)
            {
                Collector.RunFinalizers();
                outcome = AttemptAfterFinalizers();
                if (outcome.IsFinal)
                    break;

                Thread.Sleep(attempts.Pause);
                outcome = Attempt();
            }

            Conclude(outcome);
        }
        finally
        {
            Release(subjects);
        }
    }

    public async Task RunAsync()
    {
        using var unfinished = run.Test?.BeginAsyncCheck();
        try
        {
            // A test that returns this task has no frame by the next attempt, so its variables are noted now.
            var first = collectorJudges ? Outcome.TryAgain : Attempt();
            if (first.IsFinal)
            {
                Conclude(first);
                return;
            }

            var kept = KeptVariable.Read(variables);

            // The caller may have resumed on top of a callee whose frames still hold the subject.
            await Task.Yield();
            Conclude(await AttemptUntilFinalAsync());
            GC.KeepAlive(kept);
        }
        finally
        {
            Release(subjects);
        }
    }

    private static void Release(IReadOnlyList<Subject> subjects)
    {
        foreach (var subject in subjects)
            subject.Dispose();
    }

    private async Task<Outcome> AttemptUntilFinalAsync()
    {
        var outcome = Attempt();
        while (!outcome.IsFinal)
        {
            await Collector.RunFinalizersAsync();
            outcome = AttemptAfterFinalizers();
            if (outcome.IsFinal)
                break;

            await Task.Delay(attempts.Pause);
            outcome = Attempt();
        }

        return outcome;
    }

    private Outcome Attempt()
    {
        attempts.Begin();
        pump.Run();
        if (PassesUncollected() || CollectorFreesAll())
            return Outcome.Released;
        if (collectorJudges)
            return Outcome.TryAgain;

        var answer = run.Ask(HoldersQuery() with { Explain = attempts.WantsTraces(known), Known = known });
        variables = answer.Variables;
        return attempts.Weigh(answer, known);
    }

    /// <summary>
    /// Beside a large heap a full collection costs as much as a look, and cannot change the answer that nothing holds
    /// the subjects. So once the inspector is known to work, the first attempt asks before it collects.
    /// </summary>
    private bool PassesUncollected()
    {
        if (collectorJudges || !attempts.IsFirst || Inspector.Looks == 0 || !Collector.IsCostly())
            return false;

        Collector.CollectYoung();
        return run.Ask(HoldersQuery() with { Explain = false, IsUncollected = true }).Survivors == 0;
    }

    private HeapQuery HoldersQuery() =>
        new(Question.Holders, [.. subjects.Select(subject => subject.Handle)]) { TestHoldsSubjects = true };

    private Outcome AttemptAfterFinalizers()
    {
        if (!collectorJudges)
            return Outcome.TryAgain;
        if (CollectorFreesAll())
            return Outcome.Released;
        if (!attempts.WantsTraces(known))
            return Outcome.TryAgain;

        var leaks = Survivors.Explain(subjects, known, run.Test);
        return leaks.Count == 0 ? Outcome.Released : attempts.Weigh(leaks);
    }

    private bool CollectorFreesAll()
    {
        Collector.Collect();
        return !subjects.Any(subject => subject.IsAlive);
    }

    /// <summary>Records the final outcome, and throws if it is a failure.</summary>
    private void Conclude(Outcome outcome)
    {
        if (outcome.IsReleased)
            run.Pass(attempts.Waited);
        else
            run.Conclude([.. outcome.Leaks.Select(WithComplaint)], Postscript?.Invoke());
    }

    private Leak WithComplaint(Leak leak) => Complaint is null ? leak : leak.WithComplaint(Complaint);
}
