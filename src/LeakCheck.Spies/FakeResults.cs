using System.Collections;
using System.Runtime.CompilerServices;

namespace LeakCheck.Spies;

/// <summary>
/// What the members of a fake return: the emptiest value that the code under test can use without a null check.
/// </summary>
internal static class FakeResults
{
    public static object? For(Type type) => type switch
    {
        _ when type == typeof(void) || Nullable.GetUnderlyingType(type) is not null => null,
        _ when type == typeof(string) => "",
        _ when type == typeof(Task) => Task.CompletedTask,
        _ when Is(type, typeof(Task<>)) => Completed(type.GenericTypeArguments[0]),
        _ when Is(type, typeof(ValueTask<>)) => CompletedValueTask(type),
        { IsValueType: true } => RuntimeHelpers.GetUninitializedObject(type),
        { IsSZArray: true } => Array.CreateInstance(type.GetElementType()!, 0),
        _ when type == typeof(IEnumerable) => Array.Empty<object>(),
        _ when IsReadOnlySequence(type) => Array.CreateInstance(type.GenericTypeArguments[0], 0),
        _ => null,
    };

    private static bool Is(Type type, Type definition) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == definition;

    private static bool IsReadOnlySequence(Type type) =>
        Is(type, typeof(IEnumerable<>)) || Is(type, typeof(IReadOnlyCollection<>)) || Is(type, typeof(IReadOnlyList<>));

    private static object? Completed(Type result) =>
        typeof(Task).GetMethod(nameof(Task.FromResult))!.MakeGenericMethod(result).Invoke(null, [For(result)]);

    private static object CompletedValueTask(Type type)
    {
        var result = type.GenericTypeArguments[0];
        var fromTask = type.GetConstructor([typeof(Task<>).MakeGenericType(result)])!;
        return fromTask.Invoke([Completed(result)]);
    }
}
