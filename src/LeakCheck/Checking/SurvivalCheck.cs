using System.Diagnostics;
using LeakCheck.Model;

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
    private readonly LeakOptions options;
    private readonly IReadOnlyList<KnownReference> known;
    private readonly Attempts attempts;
    private readonly bool collectorJudges;

    private SurvivalCheck(CheckSite site, IReadOnlyList<Subject> subjects, LeakOptions options)
    {
        run = new CheckRun(site);
        this.subjects = subjects;
        this.options = options;
        known = KnownReferences.Resolve(options, run.Test);
        attempts = new Attempts(options.Timeout);
        collectorJudges = !subjects.Any(subject => subject.TestHoldsIt);
    }

    /// <summary>What the failure says is wrong with a survivor, when it is more than being alive.</summary>
    public string? Complaint { get; set; }

    /// <summary>Words the failure's last paragraph, at a moment when the subjects can still be asked whether they live.</summary>
    public Func<string?>? Postscript { get; set; }

    public static SurvivalCheck Of(CheckSite site, IReadOnlyList<Subject> subjects, LeakOptions? options)
    {
        try
        {
            return new SurvivalCheck(site, subjects, options ?? LeakOptions.Default);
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
            while (!Attempt())
            {
                Collector.RunFinalizers();
                if (AttemptAfterFinalizers())
                    return;
                Thread.Sleep(attempts.Pause);
            }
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
            // The caller may have resumed on top of a callee whose frames still hold the subject.
            await Task.Yield();
            while (!Attempt())
            {
                await Collector.RunFinalizersAsync();
                if (AttemptAfterFinalizers())
                    return;
                await Task.Delay(attempts.Pause);
            }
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

    /// <summary>Returns true when the check has passed, and throws when it has failed.</summary>
    private bool Attempt()
    {
        attempts.Begin();
        options.Pump?.Invoke();
        if (CollectorFreesAll())
            return true;
        if (collectorJudges)
            return false;

        var answer = run.Ask(new Query(Question.Holders, [.. subjects.Select(subject => subject.Handle)])
        {
            TestHoldsSubjects = true,
            Explain = WantsTraces,
            Known = known,
        });
        return answer.Survivors == 0 ? Pass() : WantsTraces && Conclude(answer.Leaks);
    }

    private bool AttemptAfterFinalizers() =>
        collectorJudges && (CollectorFreesAll() || (WantsTraces && Conclude(Survivors.Explain(subjects, known, run.Test))));

    /// <summary>A leak that is known need not wait out the timeout, and only its trace shows that it is.</summary>
    private bool WantsTraces => attempts.IsLast || (known.Count > 0 && attempts.MadeMinimum);

    private bool CollectorFreesAll()
    {
        Collector.Collect();
        return !subjects.Any(subject => subject.IsAlive) && Pass();
    }

    private bool Pass()
    {
        run.Pass(attempts.Waited);
        return true;
    }

    private bool Conclude(IReadOnlyList<Leak> leaks)
    {
        if (leaks.Count == 0)
            return Pass();
        if (!attempts.IsLast && leaks.Any(leak => !leak.IsKnown))
            return false;

        run.Conclude(Complaint is null ? leaks : [.. leaks.Select(leak => leak.WithComplaint(Complaint))], Postscript?.Invoke());
        return true;
    }
}
