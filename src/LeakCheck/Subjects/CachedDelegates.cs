using System.Reflection;
using System.Runtime.CompilerServices;
using LeakCheck.Reflection;

namespace LeakCheck.Subjects;

/// <summary>
/// Recognizes the delegates that a compiler keeps in statics of its own, because they capture nothing.
/// </summary>
internal static class CachedDelegates
{
    private const BindingFlags Statics = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static;

    public static bool Contains(Delegate callback) => Caches(callback)
        .Where(type => !type.IsCollectible && !type.ContainsGenericParameters)
        .Where(type => type.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false))
        .SelectMany(type => type.GetFields(Statics))
        .Any(field => field.FieldType == callback.GetType() && ReferenceEquals(field.GetValue(null), callback));

    /// <summary>
    /// A lambda is kept by the class that it is a method of, and a static method by one nested in its user.
    /// </summary>
    private static IEnumerable<Type> Caches(Delegate callback)
    {
        if (callback.Target is { } target)
            return [target.GetType()];

        var users = CallingTest.Callers().Select(method => Outermost(method.DeclaringType!)).Distinct();
        return users.SelectMany(type => type.GetNestedTypes(BindingFlags.NonPublic));
    }

    private static Type Outermost(Type type) =>
        type is { Name: ['<', ..], DeclaringType: { } outer } ? Outermost(outer) : type;
}
