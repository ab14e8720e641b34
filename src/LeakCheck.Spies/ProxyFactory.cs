using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using Castle.DynamicProxy;
using LeakCheck.Reflection;

namespace LeakCheck.Spies;

/// <summary>Makes the proxy objects. The generator caches their types and holds none of the objects.</summary>
internal static class ProxyFactory
{
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly ProxyGenerator Generator = new();
    private static readonly ProxyGenerationOptions EventsOnly = new(new MemberFilter(Intercepted.Events));
    private static readonly ProxyGenerationOptions AllMembers = new(new MemberFilter(Intercepted.All));
    private static readonly ProxyGenerationOptions FakedMembers = new(new MemberFilter(Intercepted.Faked));

    public static object Forwarding(Type type, object target)
    {
        var events = SpyableType.Events(type);
        var others = type.IsInterface ? SpyableType.OtherInterfaces(type, target) : [];
        var interceptor = new SpyInterceptor(type, events.Union(others.SelectMany(SpyableType.Events)), target);
        if (type.IsInterface)
            return Generator.CreateInterfaceProxyWithTarget(type, others, target, EventsOnly, interceptor);

        RequireConstructor(type);
        var proxyType = Generator.ProxyBuilder.CreateClassProxyTypeWithTarget(type, [], AllMembers);
        var proxy = Unconstructed(proxyType, interceptor);
        proxy.GetType().GetField("__target", Instance)!.SetValue(proxy, target);
        TargetMirror.Fill(proxy, target, type, events);
        return proxy;
    }

    public static object Fake(Type type)
    {
        var interceptor = new SpyInterceptor(type, SpyableType.Events(type), target: null);
        if (type.IsInterface)
            return Generator.CreateInterfaceProxyWithoutTarget(type, FakedMembers, interceptor);

        RequireConstructor(type);
        var proxyType = Generator.ProxyBuilder.CreateClassProxyType(type, [], FakedMembers);
        return proxyType.GetConstructor([typeof(IInterceptor[])]) is { } parameterless
            ? parameterless.Invoke(BindingFlags.DoNotWrapExceptions, null, [new IInterceptor[] { interceptor }], null)
            : Unconstructed(proxyType, interceptor);
    }

    /// <summary>
    /// A second run of the class's constructor would need arguments, and would repeat its side effects.
    /// </summary>
    [SuppressMessage("Usage", "CA1816", Justification = "The finalizer would release what only the target acquired.")]
    private static object Unconstructed(Type proxyType, SpyInterceptor interceptor)
    {
        var proxy = RuntimeHelpers.GetUninitializedObject(proxyType);
        GC.SuppressFinalize(proxy);
        proxyType.GetField("__interceptors", Instance)!.SetValue(proxy, new IInterceptor[] { interceptor });
        return proxy;
    }

    private static void RequireConstructor(Type type)
    {
        if (!Array.Exists(type.GetConstructors(Instance), ProxyUtil.IsAccessible))
        {
            throw new ArgumentException(
                $"{TypeNames.Of(type)} has no public or protected constructor, so no spy can derive from it. Add one, "
                + "or spy on an interface that it implements.");
        }
    }
}
