using System.Reflection;
using Castle.DynamicProxy;
using LeakCheck.Reflection;

namespace LeakCheck.Spies;

/// <summary>
/// Decides what a proxy can intercept. An event that it would miss is an error, since its record would stay empty.
/// </summary>
internal static class SpyableType
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
    private const string GrantAccess =
        "add [assembly: InternalsVisibleTo(\"DynamicProxyGenAssembly2\")] to its assembly";

    /// <summary>Returns the events that other objects can subscribe to, the inherited ones included.</summary>
    /// <exception cref="ArgumentException">The type or one of those events cannot be proxied.</exception>
    public static List<EventInfo> Events(Type type)
    {
        var name = TypeNames.Of(type);
        if (type.IsSealed)
            throw new ArgumentException($"{name} is sealed, so no spy can stand in for it. {InterfaceAdvice(type)}");
        if (!ProxyUtil.IsAccessible(type))
        {
            throw new ArgumentException(
                $"{name} is not public, so no spy can stand in for it. Make it public, "
                + $"or make it internal and {GrantAccess}.");
        }

        var events = (type.IsInterface ? [type, .. type.GetInterfaces()] : Lineage(type))
            .SelectMany(declaring => declaring.GetEvents(Declared))
            .Where(info => IsOpenToOthers(info.AddMethod!))
            .DistinctBy(info => info.AddMethod!.GetBaseDefinition())
            .ToList();
        events.ForEach(info => RequireInterceptable(info, type));
        return events;
    }

    /// <summary>The interfaces that code could find on the target by a cast, and that a proxy can have too.</summary>
    public static Type[] OtherInterfaces(Type spied, object target) =>
        [.. target.GetType().GetInterfaces().Where(other => !other.IsAssignableFrom(spied) && CanBeAdded(other))];

    /// <summary>The type of a parameter's value, whether or not it is passed by reference.</summary>
    public static Type TypeOfValue(ParameterInfo parameter) =>
        parameter.ParameterType.IsByRef ? parameter.ParameterType.GetElementType()! : parameter.ParameterType;

    public static IEnumerable<FieldInfo> Fields(Type type) =>
        Lineage(type).SelectMany(declaring => declaring.GetFields(Declared));

    /// <summary>A class and its base classes, most derived first.</summary>
    public static IEnumerable<Type> Lineage(Type type)
    {
        for (var current = type; current is not null; current = current.BaseType)
            yield return current;
    }

    /// <summary>A private accessor that is virtual implements an interface's event explicitly.</summary>
    private static bool IsOpenToOthers(MethodInfo add) =>
        add.IsPublic || add.IsAssembly || add.IsFamilyOrAssembly || (add.IsPrivate && add.IsVirtual);

    private static bool CanBeAdded(Type face) => face != typeof(IProxyTargetAccessor)
        && ProxyUtil.IsAccessible(face)
        && !face.IsCollectible
        && !face.GetInterfaces().Append(face).Any(HasStaticAbstractMembers);

    private static void RequireInterceptable(EventInfo info, Type type)
    {
        if (Obstacle(info, type) is { } problem)
        {
            throw new ArgumentException(
                $"A spy would not see subscriptions to {SpiedEvent.NameOf(info)}, because {problem}");
        }
    }

    private static string? Obstacle(EventInfo info, Type type) => info.AddMethod! switch
    {
        { IsPrivate: true } => $"it implements an interface explicitly. {InterfaceAdvice(type, info)}",
        { IsVirtual: false } or { IsFinal: true } =>
            $"it is not virtual. Make it virtual. {InterfaceAdvice(type, info, "Or spy")}",
        var add when !ProxyUtil.IsAccessible(add) => $"it is internal. Make it public, or {GrantAccess}.",
        _ => null,
    };

    private static string InterfaceAdvice(Type type, EventInfo? wanted = null, string verb = "Spy")
    {
        var name = wanted?.Name.Split('.')[^1];
        return Array.Find(type.GetInterfaces(), HasEvent) is { } withEvents
            ? $"{verb} on its interface: Spy.On<{TypeNames.Of(withEvents)}>(target)."
            : $"{verb} on an interface that it implements, or check the real object with LeakAssert.NotRetainedBy.";

        bool HasEvent(Type face) => face.GetEvents().Any(info => name is null || info.Name == name);
    }

    private static bool HasStaticAbstractMembers(Type type) =>
        Array.Exists(type.GetMethods(BindingFlags.Static | BindingFlags.Public), method => method.IsVirtual);
}
