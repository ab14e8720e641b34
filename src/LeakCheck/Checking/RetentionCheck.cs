using System.Diagnostics;
using LeakCheck.Model;

namespace LeakCheck.Checking;

/// <summary>Finds what holds a subject at this moment, without waiting for work in flight.</summary>
[StackTraceHidden]
internal static class RetentionCheck
{
    public static Leak Run(CheckSite site, Subject subject)
    {
        using (subject)
        {
            var run = new CheckRun(site);
            var leak = Holders(run, subject)
                ?? throw run.Fail($"{subject.Label} is not retained: nothing but the test holds it, so it is collected once the test lets go.");
            run.Pass();
            return leak;
        }
    }

    /// <summary>Returns null when nothing holds the subject.</summary>
    public static Leak? Holders(CheckRun run, Subject subject)
    {
        Collector.Settle();
        if (!subject.IsAlive)
            return null;

        var leaks = subject.TestHoldsIt
            ? run.Ask(new Query(Question.Holders, [subject.Handle]) { TestHoldsSubjects = true }).Leaks
            : Survivors.Explain([subject], [], run.Test);
        return leaks.Count == 0 ? null : leaks[0];
    }
}
