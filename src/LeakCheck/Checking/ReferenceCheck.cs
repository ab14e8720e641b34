using System.Diagnostics;
using LeakCheck.Model;
using LeakCheck.Subjects;

namespace LeakCheck.Checking;

/// <summary>
/// Checks on the references between given objects. Roots play no part, so these neither collect nor wait.
/// </summary>
[StackTraceHidden]
internal static class ReferenceCheck
{
    public static void NotRetainedBy(
        CheckSite site, object holder, string? holderExpression, object subject, string? expression)
    {
        if (holder is null)
        {
            throw new ArgumentNullException(
                nameof(holder), "There is no holder. Pass the object that should have let go of the subject.");
        }

        if (ReferenceEquals(holder, subject))
        {
            throw new ArgumentException(
                "The holder and the subject are the same object. To look for a cycle, use NoRetainCycle.",
                nameof(holder));
        }

        // A window keeps a removed view in its layout queue until that has run.
        Pump.RunOnce();
        Reaches(site, Question.Reaches, holder, holderExpression, subject, expression);
    }

    public static void DoesNotCapture(
        CheckSite site, Delegate callback, string? callbackExpression, object subject, string? expression)
    {
        ArgumentNullException.ThrowIfNull(callback);
        if (ReferenceEquals(callback, subject))
        {
            throw new ArgumentException(
                "The callback and the subject are the same object. To look for a cycle, use NoRetainCycle.",
                nameof(callback));
        }

        Reaches(site, Question.Captures, callback, callbackExpression, subject, expression);
    }

    public static void CapturesOnly(CheckSite site, Delegate callback, object[] allowed)
    {
        ArgumentNullException.ThrowIfNull(callback);
        ArgumentNullException.ThrowIfNull(allowed);

        // An array of a reference type passed alone becomes the params array itself, so it is allowed as well.
        var subjects = allowed.Append(allowed).Select(value => Subject.Unchecked(value)).ToList();
        try
        {
            Ask(site, Question.SurplusCaptures, callback, null, subjects);
        }
        finally
        {
            subjects.ForEach(subject => subject.Dispose());
        }
    }

    public static void NoRetainCycle(CheckSite site, object subject, string? expression)
    {
        using var subjects = new SubjectList(Intake.Referent(subject, expression, nameof(subject)));
        foreach (var member in subjects.Members)
        {
            var target = member.Target ?? throw new ArgumentException(
                "The weak reference's target has been collected, which a cycle does not prevent. "
                + "Pass the object while it is alive.",
                nameof(subject));
            Ask(site, Question.Cycle, target, member.Name, [member]);
        }
    }

    private static void Reaches(
        CheckSite site, Question question, object source, string? sourceExpression, object subject, string? expression)
    {
        using var subjects = new SubjectList(Intake.Referent(subject, expression, nameof(subject)));
        Ask(site, question, source, sourceExpression, subjects.All);
    }

    private static void Ask(
        CheckSite site, Question question, object source, string? sourceExpression, IReadOnlyList<Subject> subjects)
    {
        var run = new CheckRun(site);
        using var start = Subject.Unchecked(source);
        var answer = run.Ask(new HeapQuery(question, [.. subjects.Select(subject => subject.Handle)])
        {
            Source = start.Handle.Handle,
            SourceName = Expressions.AsName(sourceExpression),
            Known = run.Known(LeakOptions.Default),
        });
        GC.KeepAlive(source);
        run.Conclude(answer.Leaks);
    }
}
