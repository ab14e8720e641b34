using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Security;
using LeakCheck.Checking;
using LeakCheck.Context;
using LeakCheck.Subjects;

namespace LeakCheck;

/// <summary>
/// Assertions about what is still alive. A failed one throws <see cref="LeakException"/>, and one that could not be
/// made throws <see cref="InspectionException"/>. All are thread-safe. The compiler fills in the expression, file and
/// line parameters.
/// </summary>
[StackTraceHidden]
public static partial class LeakAssert
{
    /// <summary>
    /// Asserts that <paramref name="subject"/> would be collected if the test let go of it now and kept everything else
    /// it holds. Given a <see cref="WeakReference"/> or <see cref="WeakReference{T}"/>, asserts that the collector
    /// frees its target. The members of an anonymous object or a tuple are checked with it.
    /// </summary>
    [DynamicSecurityMethod]
    public static void Collected(
        object subject,
        LeakOptions? options = null,
        [CallerArgumentExpression(nameof(subject))] string? expression = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
    {
        var subjects = Intake.Argument(subject, expression, nameof(subject));
        SurvivalCheck.Of(new CheckSite(nameof(Collected), file, line), subjects, options).Run();
    }

    /// <summary>
    /// Like <see cref="Collected"/>, but waits for work in flight without blocking the calling context.
    /// </summary>
    public static Task CollectedAsync(
        object subject,
        LeakOptions? options = null,
        [CallerArgumentExpression(nameof(subject))] string? expression = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
    {
        var subjects = Intake.Argument(subject, expression, nameof(subject));
        return SurvivalCheck.Of(new CheckSite(nameof(CollectedAsync), file, line), subjects, options).RunAsync();
    }

    /// <summary>
    /// Asserts that all of <paramref name="subjects"/> would be collected if the test let go of them together. They may
    /// hold each other. However many there are, it costs one look at the heap.
    /// </summary>
    [DynamicSecurityMethod]
    public static void AllCollected(
        IEnumerable<object> subjects,
        LeakOptions? options = null,
        [CallerArgumentExpression(nameof(subjects))] string? expression = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
    {
        var elements = Intake.Elements(subjects, expression, nameof(subjects));
        SurvivalCheck.Of(new CheckSite(nameof(AllCollected), file, line), elements, options).Run();
    }

    /// <summary>
    /// Like <see cref="AllCollected"/>, but waits for work in flight without blocking the calling context.
    /// </summary>
    public static Task AllCollectedAsync(
        IEnumerable<object> subjects,
        LeakOptions? options = null,
        [CallerArgumentExpression(nameof(subjects))] string? expression = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
    {
        var elements = Intake.Elements(subjects, expression, nameof(subjects));
        return SurvivalCheck.Of(new CheckSite(nameof(AllCollectedAsync), file, line), elements, options).RunAsync();
    }

    /// <summary>
    /// Runs <paramref name="scenario"/> on this thread and asserts that the collector then frees what it returned.
    /// Whatever the scenario captures stays alive during the check. To check several objects, return them in an
    /// anonymous object or a tuple.
    /// </summary>
    public static void CollectedAfter<T>(
        Func<T> scenario,
        LeakOptions? options = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
        where T : notnull
    {
        SurvivalCheck.Of(new CheckSite(nameof(CollectedAfter), file, line), Scenario.Run(scenario), options).Run();
        GC.KeepAlive(scenario);
    }

    /// <summary>Like <see cref="CollectedAfter"/>, for an asynchronous scenario.</summary>
    public static async Task CollectedAfterAsync<T>(
        Func<Task<T>> scenario,
        LeakOptions? options = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
        where T : notnull
    {
        using var unfinished = RunningTest.Current?.BeginAsyncCheck();
        var site = new CheckSite(nameof(CollectedAfterAsync), file, line) { Unhooked = UnhookedTest.Find() };
        var subjects = await Scenario.RunAsync(scenario);
        await SurvivalCheck.Of(site, subjects, options).RunAsync();
        GC.KeepAlive(scenario);
    }

    /// <summary>
    /// The inverse of <see cref="Collected"/>: asserts that something holds <paramref name="subject"/> right now, and
    /// returns what.
    /// </summary>
    [DynamicSecurityMethod]
    public static Leak Retained(
        object subject,
        [CallerArgumentExpression(nameof(subject))] string? expression = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0) =>
        RetentionCheck.Run(
            new CheckSite(nameof(Retained), file, line), Intake.Argument(subject, expression, nameof(subject)));

    /// <summary>
    /// Asserts that no chain of strong references leads from <paramref name="holder"/> to <paramref name="subject"/>.
    /// Unlike <see cref="Collected"/>, it does not depend on whether optimized code still holds the holder.
    /// </summary>
    public static void NotRetainedBy(
        object holder,
        object subject,
        [CallerArgumentExpression(nameof(holder))] string? holderExpression = null,
        [CallerArgumentExpression(nameof(subject))] string? subjectExpression = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0) =>
        ReferenceCheck.NotRetainedBy(
            new CheckSite(nameof(NotRetainedBy), file, line), holder, holderExpression, subject, subjectExpression);
}
