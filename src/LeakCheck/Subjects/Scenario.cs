using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace LeakCheck.Subjects;

/// <summary>Runs a scenario in a frame of its own, so that only a weak handle to its result outlives it.</summary>
[StackTraceHidden]
internal static class Scenario
{
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<Subject> Run<T>(Func<T> scenario)
        where T : notnull
    {
        ArgumentNullException.ThrowIfNull(scenario);
        var result = typeof(Task).IsAssignableFrom(typeof(T)) ? throw Asynchronous(nameof(scenario)) : scenario();
        return result is Task ? throw Asynchronous(nameof(scenario)) : Take(result, nameof(scenario));
    }

    public static async Task<List<Subject>> RunAsync<T>(Func<Task<T>> scenario)
        where T : notnull
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return Take(await (scenario() ?? throw ReturnedNull(nameof(scenario))), nameof(scenario));
    }

    private static List<Subject> Take(object? result, string parameter) =>
        Intake.Released(result ?? throw ReturnedNull(parameter), expression: null, parameter);

    private static ArgumentException ReturnedNull(string parameter) =>
        new(
            "The scenario returned null, so there is nothing to check. Return the object that should be collected.",
            parameter);

    private static ArgumentException Asynchronous(string parameter) => new(
        "The scenario is async, so CollectedAfter would check its Task instead of its result. "
        + "Use `await LeakAssert.CollectedAfterAsync(...)`.",
        parameter);
}
