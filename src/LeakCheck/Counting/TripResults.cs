using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace LeakCheck.Counting;

/// <summary>Finds the work that a round trip's result stands for, so that no task is dropped.</summary>
internal static partial class TripResults
{
    /// <summary>Marks a method that the runtime suspends itself, and that so has no state machine.</summary>
    private const MethodImplAttributes RuntimeAsync = (MethodImplAttributes)0x2000;

    /// <summary>
    /// Whether the lambda is <c>() => _ = Start()</c>. That has the type of one which returns its task, but its author
    /// has said not to wait.
    /// </summary>
    public static bool IsDiscarded(string? lambda) => lambda is not null && Discard().IsMatch(lambda);

    public static bool IsAsync(Delegate trip) =>
        trip.Method.IsDefined(typeof(AsyncStateMachineAttribute), inherit: false);

    /// <summary>The C# compiler names a lambda's method <c>&lt;Outer&gt;b__0</c>.</summary>
    public static bool IsAsyncLambda(Delegate trip) =>
        trip.Method.Name.Contains(">b__", StringComparison.Ordinal) && (IsAsync(trip) || IsRuntimeAsync(trip));

    /// <summary>An F# <c>async</c> block does nothing until it is started.</summary>
    public static bool NeedsStarting(Type result) =>
        result is { Namespace: "Microsoft.FSharp.Control", Name: "FSharpAsync`1" };

    /// <summary>The task of anything that can be awaited, or null.</summary>
    public static Task? TaskOf<T>(T result) => result switch
    {
        null => null,
        Task task => Unwrap(task),
        ValueTask task => task.AsTask(),
        _ when Awaitable<T>.GetAwaiter is { } getAwaiter => AwaitAsync(getAwaiter.Invoke(result, null)),
        _ => null,
    };

    /// <summary><c>Task.Factory.StartNew(async ...)</c> ends when the task that it returns has only begun.</summary>
    public static Task Unwrap(Task task) => task is Task<Task> outer ? outer.Unwrap() : task;

    private static bool IsRuntimeAsync(Delegate trip) => trip.Method.MethodImplementationFlags.HasFlag(RuntimeAsync);

    private static async Task AwaitAsync(object? awaiter)
    {
        if (awaiter is not INotifyCompletion notifier)
            return;

        var type = awaiter.GetType();
        if (type.GetProperty(nameof(TaskAwaiter.IsCompleted))?.GetValue(awaiter) is false)
        {
            var completion = new TaskCompletionSource();
            notifier.OnCompleted(completion.SetResult);
            await completion.Task.ConfigureAwait(false);
        }

        var getResult = type.GetMethod(nameof(TaskAwaiter.GetResult), Type.EmptyTypes);
        getResult?.Invoke(awaiter, BindingFlags.DoNotWrapExceptions, binder: null, parameters: null, culture: null);
    }

    [GeneratedRegex(@"^[^=]*=>\s*_\s*=[^=>]")]
    private static partial Regex Discard();

    private static class Awaitable<T>
    {
        public static readonly MethodInfo? GetAwaiter = typeof(T).GetMethod(nameof(Task.GetAwaiter), Type.EmptyTypes);
    }
}
