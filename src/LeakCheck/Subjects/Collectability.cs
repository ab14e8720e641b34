using LeakCheck.Reflection;

namespace LeakCheck.Subjects;

/// <summary>Refuses objects for which a verdict would be fixed in advance.</summary>
internal static class Collectability
{
    public static void RequireIdentity(object value, string parameter)
    {
        if (value.GetType().IsValueType)
        {
            throw new ArgumentException(
                $"{TypeNames.Of(value.GetType())} is a value type, so LeakCheck was given a boxed copy that nothing "
                + "else can hold. Pass the object that contains the value, or an object that the value refers to.",
                parameter);
        }
    }

    public static void RequireMortal(object value, string parameter)
    {
        if (Immortality(value) is { } what)
        {
            throw new ArgumentException(
                $"{what} can never be collected. Pass an object that the test or the code under test created.",
                parameter);
        }
    }

    /// <summary>Such a delegate is on the heap, so it can still be asked who refers to it.</summary>
    public static void RefuseCachedDelegate(object value, string parameter)
    {
        if (IsCached(value))
        {
            throw new ArgumentException(
                "A delegate that captures nothing can never be collected, since the compiler keeps it for reuse. "
                + "To check that it was unsubscribed, use LeakAssert.NotRetainedBy(publisher, handler).",
                parameter);
        }
    }

    public static bool IsMortal(object value) => Immortality(value) is null && !IsCached(value);

    /// <summary>A delegate that is made in the argument has no other holder, and its code never runs.</summary>
    public static void RefuseWrittenDelegate(object value, string? expression, string parameter)
    {
        if (value is not Delegate callback || expression is null)
            return;

        if (Expressions.IsLambda(expression) || IsScenario(callback, expression))
        {
            throw new ArgumentException(
                "The argument is a lambda or method, so the check would be of a new delegate that nothing holds, and "
                + "it would never run. To run it and check what it returns, use LeakAssert.CollectedAfter. To check "
                + "a delegate, pass its variable.",
                parameter);
        }
    }

    private static bool IsCached(object value) => value is Delegate callback && CachedDelegates.Contains(callback);

    private static bool IsScenario(Delegate callback, string expression) =>
        callback.Method is { ReturnType.IsValueType: false } method
        && expression.Split('.')[^1] == Expressions.SourceName(method.Name);

    private static string? Immortality(object value) => value switch
    {
        string text when text.Length == 0 || ReferenceEquals(string.IsInterned(text), text) =>
            "A string literal or interned string",
        Type { IsCollectible: false } => "A Type from an assembly that cannot unload",

        // The runtime reports this generation for objects that it allocates outside the collected heap.
        _ when GC.GetGeneration(value) == int.MaxValue =>
            $"This {TypeNames.Of(value.GetType())} is a constant of the runtime and",
        _ => null,
    };
}
