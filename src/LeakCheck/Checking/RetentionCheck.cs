using System.Diagnostics;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Checking;

/// <summary>Finds what holds a subject at this moment, without waiting for work in flight.</summary>
[StackTraceHidden]
internal static class RetentionCheck
{
    /// <summary>Of several subjects each must be retained, and the first one's holder is returned.</summary>
    public static Leak Run(CheckSite site, List<Subject> given)
    {
        using var subjects = new SubjectList(given);
        subjects.HandOverWrappers();
        var run = new CheckRun(site);
        var leaks = new List<Leak>();

        // Otherwise any view that was just removed would pass, on the strength of a layout that is due.
        Pump.RunOnce();
        foreach (var subject in subjects.Members)
        {
            leaks.Add(Holders(run, subject) ?? throw run.Fail(
                $"{subject.Label} is not retained: nothing but the test holds it, "
                + "so it is collected once the test lets go."));
        }

        run.Pass();
        return leaks[0];
    }

    /// <summary>Returns null when nothing holds the subject.</summary>
    public static Leak? Holders(CheckRun run, Subject subject)
    {
        Collector.Settle();
        if (!subject.IsAlive)
            return null;

        var leaks = subject.TestHoldsIt
            ? run.Ask(new HeapQuery(Question.Holders, [subject.Handle]) { TestHoldsSubjects = true }).Leaks
            : Survivors.Explain([subject], [], run.Test);
        return leaks.Count == 0 ? null : leaks[0];
    }
}
