using System.Reflection;
using Castle.DynamicProxy;

namespace LeakCheck.Spies;

/// <summary>Which members of a proxy go through the interceptor.</summary>
internal enum Intercepted
{
    /// <summary>An interface proxy calls its target directly for the rest, with no boxing.</summary>
    Events,

    /// <summary>A class proxy reaches its target only through the interceptor.</summary>
    All,

    /// <summary>
    /// What callers can reach. A fake keeps its class's protected methods, such as <c>OnChanged</c>, and its equality.
    /// </summary>
    Faked,
}

/// <summary>Selects the members to intercept. The generator caches proxy types by this object's identity.</summary>
internal sealed class MemberFilter(Intercepted members) : IProxyGenerationHook
{
    public bool ShouldInterceptMethod(Type type, MethodInfo methodInfo) => CanBox(methodInfo) && members switch
    {
        Intercepted.Events => IsEventAccessor(methodInfo),
        Intercepted.Faked => methodInfo.IsAbstract || !IsKeptByFake(methodInfo),
        _ => methodInfo.DeclaringType != typeof(object),
    };

    public void NonProxyableMemberNotification(Type type, MemberInfo memberInfo)
    {
        // SpyableType has already refused the members that matter.
    }

    public void MethodsInspected()
    {
        // The filter has no state to finish.
    }

    private static bool IsKeptByFake(MethodInfo method) =>
        method.IsFamily || method.GetBaseDefinition().DeclaringType == typeof(object);

    private static bool IsEventAccessor(MethodInfo method) =>
        method.IsSpecialName
        && method.GetParameters() is [var handler]
        && handler.ParameterType.IsSubclassOf(typeof(Delegate));

    /// <summary>An interceptor gets its arguments as objects, which a span or a pointer cannot become.</summary>
    private static bool CanBox(MethodInfo method) => method.GetParameters()
        .Select(SpyableType.TypeOfValue)
        .Append(method.ReturnType)
        .All(type => type is { IsByRefLike: false, IsPointer: false, IsByRef: false });
}
