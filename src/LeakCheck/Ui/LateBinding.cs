using System.Diagnostics;
using System.Reflection;

namespace LeakCheck.Ui;

/// <summary>Reaches members of a UI framework by name. A member that this release of it lacks reads as null.</summary>
[StackTraceHidden]
internal static class LateBinding
{
    private const BindingFlags Any =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    /// <summary>The value of a field or property.</summary>
    public static object? Read(this object? owner, string name) => Read(owner?.GetType(), owner, name);

    public static object? ReadStatic(this Type? type, string name) => Read(type, null, name);

    public static FieldInfo? Field(this Type type, string name) => type.GetField(name, Any);

    public static MethodInfo? Method(this Type type, string name, params Type[] parameters) =>
        type.GetMethod(name, Any, parameters);

    /// <summary>An exception from queued work reaches the test as that work threw it.</summary>
    public static object? Call(this MethodInfo? method, object? owner, params object?[] arguments) =>
        method?.Invoke(owner, BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null);

    private static object? Read(Type? type, object? owner, string name) => type?.Field(name) is { } field
        ? field.GetValue(owner)
        : type?.GetProperty(name, Any)?.GetValue(owner);
}
