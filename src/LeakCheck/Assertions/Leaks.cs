using System.Diagnostics;
using System.Runtime.CompilerServices;
using LeakCheck.Context;
using LeakCheck.Subjects;

namespace LeakCheck;

/// <summary>Registers objects for the check that ends a <c>[DetectLeaks]</c> test. Thread-safe.</summary>
[StackTraceHidden]
public static class Leaks
{
    /// <summary>
    /// Requires <paramref name="subject"/> to be collected once the test has passed and its teardown has run, and
    /// returns it. Call it from setup, the test, teardown, or work that they start. The compiler fills in the other
    /// parameters.
    /// </summary>
    /// <exception cref="InvalidOperationException">No <c>[DetectLeaks]</c> test is running.</exception>
    /// <exception cref="ArgumentException">
    /// The subject is null, a boxed value or a task that should be awaited, or can never be collected.
    /// </exception>
    public static T Track<T>(
        T subject,
        [CallerArgumentExpression(nameof(subject))] string? expression = null,
        [CallerFilePath] string? file = null,
        [CallerLineNumber] int line = 0)
        where T : notnull
    {
        var test = RunningTest.Current ?? throw NoRunningTest();
        if (test.Detection == Detection.Neither)
        {
            throw new InvalidOperationException(
                $"Leaks.Track was called in {test.Name}, which has no [DetectLeaks], so nothing would check the "
                + "object. Put [DetectLeaks] on the test, its class or the assembly.");
        }

        if (IsTaskOfObject(typeof(T)))
        {
            throw new ArgumentException(
                "Leaks.Track would check the task instead of its result. Write Leaks.Track(await ...), "
                + "or Leaks.Track<Task>(...) to check the task itself.", nameof(subject));
        }

        if (test.Detection == Detection.Skip)
            return subject;

        test.Ui.Notice();
        var subjects = Intake.Released(subject, expression, nameof(subject));
        var isRegistered = test.Tracked.TryAdd(subjects, file, line);
        return isRegistered ? subject : throw TooLate(test);
    }

    private static bool IsTaskOfObject(Type type) =>
        type is { IsGenericType: true, GenericTypeArguments: [{ IsValueType: false }] }
        && type.GetGenericTypeDefinition() == typeof(Task<>);

    private static InvalidOperationException NoRunningTest() =>
        RunningTest.Origin is { } origin ? TooLate(origin) : OutsideAnyTest();

    private static InvalidOperationException OutsideAnyTest() => new(
        "Leaks.Track was called outside a [DetectLeaks] test, so nothing would check the object. Call it from such a "
        + "test or its per-test setup; the attribute comes with LeakCheck.NUnit, .Xunit, .MSTest and .TUnit. "
        + "A thread that the test did not start can call it only in a test that does not run in parallel.");

    private static InvalidOperationException TooLate(RunningTest test) => new(
        $"Leaks.Track was called by work that {test.Name} started, after that test ended, "
        + "so nothing would check the object. "
        + "Wait for the work before the test ends, or hand the object back to the running test and track it there.");
}
