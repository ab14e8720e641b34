using System.Runtime.CompilerServices;
using LeakCheck.Callbacks;
using LeakCheck.Checking;

namespace LeakCheck;

public static partial class LeakAssert
{
    /// <summary>
    /// Asserts that keeping <paramref name="callback"/> does not keep <paramref name="subject"/>, whether through its
    /// target, its closure, a variable that only a sibling lambda uses, or any object that those refer to.
    /// </summary>
    public static void DoesNotCapture(
        Delegate callback,
        object subject,
        [CallerArgumentExpression(nameof(callback))] string? callbackExpression = null,
        [CallerArgumentExpression(nameof(subject))] string? subjectExpression = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0) =>
        ReferenceCheck.DoesNotCapture(
            new CheckSite(nameof(DoesNotCapture), file, line),
            callback,
            callbackExpression,
            subject,
            subjectExpression);

    /// <summary>
    /// Asserts that <paramref name="callback"/> captures no object but those <paramref name="allowed"/>. Plain values
    /// and strings are always allowed; captured delegates are judged by what they capture in turn.
    /// </summary>
    public static void CapturesOnly(Delegate callback, params object[] allowed) =>
        ReferenceCheck.CapturesOnly(new CheckSite(nameof(CapturesOnly), null, 0), callback, allowed);

    /// <summary>
    /// Hands <paramref name="call"/> a callback and asserts that nothing holds the callback once the call has returned.
    /// The callback does nothing and returns a default value or a completed task.
    /// </summary>
    public static void DoesNotEscape<TDelegate>(
        Action<TDelegate> call,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
        where TDelegate : Delegate =>
        EscapeCheck.Run(new CheckSite(nameof(DoesNotEscape), file, line), call);

    /// <summary>
    /// Asserts that no chain of strong references leads from <paramref name="subject"/> back to it. The collector frees
    /// such cycles, so they matter only for objects that a reference-counted runtime also owns.
    /// </summary>
    public static void NoRetainCycle(
        object subject,
        [CallerArgumentExpression(nameof(subject))] string? expression = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0) =>
        ReferenceCheck.NoRetainCycle(new CheckSite(nameof(NoRetainCycle), file, line), subject, expression);
}
