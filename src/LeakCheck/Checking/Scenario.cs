using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace LeakCheck.Checking;

/// <summary>Runs a scenario in a frame of its own, so that only a weak handle to its result outlives it.</summary>
[StackTraceHidden]
internal static class Scenario
{
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<Subject> Run<T>(Func<T> scenario)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(scenario);
        var result = typeof(Task).IsAssignableFrom(typeof(T)) ? throw Asynchronous(nameof(scenario)) : scenario();
        return result is Task ? throw Asynchronous(nameof(scenario)) : Take(result, nameof(scenario));
    }

    public static async Task<List<Subject>> RunAsync<T>(Func<Task<T>> scenario)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return Take(await (scenario() ?? throw ReturnedNull(nameof(scenario))), nameof(scenario));
    }

    /// <summary>An anonymous object or a <c>Tuple</c> is how a scenario returns several objects, so those in it are checked too.</summary>
    private static List<Subject> Take(object? result, string parameter)
    {
        List<Subject> subjects = [Subject.Released(result ?? throw ReturnedNull(parameter), null, parameter)];
        var type = result.GetType();
        if (!(result is ITuple && type.Assembly == typeof(Tuple).Assembly) && !type.Name.StartsWith("<>f__AnonymousType", StringComparison.Ordinal))
            return subjects;

        try
        {
            foreach (var property in type.GetProperties())
            {
                if (property.GetValue(result) is { } value and not (string or ValueType))
                    subjects.Add(Subject.Released(value, property.Name, parameter));
            }

            return subjects;
        }
        catch
        {
            subjects.ForEach(subject => subject.Dispose());
            throw;
        }
    }

    private static ArgumentException ReturnedNull(string parameter) =>
        new("The scenario returned null, so there is nothing to check. Return the object that should be collected.", parameter);

    private static ArgumentException Asynchronous(string parameter) => new(
        "The scenario is async, so CollectedAfter would check its Task instead of its result. Use `await LeakAssert.CollectedAfterAsync(...)`.",
        parameter);
}
