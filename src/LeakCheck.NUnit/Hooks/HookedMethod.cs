using System.Diagnostics;
using System.Reflection;
using NUnit.Framework;
using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;

namespace LeakCheck.Hooks;

/// <summary>
/// A test method that appears to have two more attributes. Only a method's own attributes can get between the method
/// and its teardown, or outside the construction of a per-test fixture; those of a class or assembly cannot.
/// </summary>
internal sealed record HookedMethod(IMethodInfo Inner) : IMethodInfo
{
    public ITypeInfo TypeInfo => Inner.TypeInfo;

    public MethodInfo MethodInfo => Inner.MethodInfo;

    public string Name => Inner.Name;

    public bool IsAbstract => Inner.IsAbstract;

    public bool IsPublic => Inner.IsPublic;

    public bool IsStatic => Inner.IsStatic;

    public bool ContainsGenericParameters => Inner.ContainsGenericParameters;

    public bool IsGenericMethod => Inner.IsGenericMethod;

    public bool IsGenericMethodDefinition => Inner.IsGenericMethodDefinition;

    public ITypeInfo ReturnType => Inner.ReturnType;

    /// <summary>Hooks a test, or every test under a suite, once.</summary>
    public static void Install(ITest test)
    {
        if (test is TestMethod { Method: not HookedMethod } method)
            method.Method = new HookedMethod(method.Method);
        foreach (var child in test.Tests)
            Install(child);
    }

    /// <summary>
    /// The first attribute of each kind is the innermost, so every retry and repeat is checked on its own.
    /// </summary>
    public T[] GetCustomAttributes<T>(bool inherit)
        where T : class
    {
        var own = Inner.GetCustomAttributes<T>(inherit);
        var isRoleOfHook = typeof(T) == typeof(IRepeatTest) || typeof(T) == typeof(ITestAction);
        return isRoleOfHook ? [(T)(object)TestHook.Instance, .. own] : own;
    }

    public bool IsDefined<T>(bool inherit)
        where T : class => Inner.IsDefined<T>(inherit);

    public IParameterInfo[] GetParameters() => Inner.GetParameters();

    public Type[] GetGenericArguments() => Inner.GetGenericArguments();

    public IMethodInfo MakeGenericMethod(params Type[] typeArguments) =>
        new HookedMethod(Inner.MakeGenericMethod(typeArguments));

    [StackTraceHidden]
    public object? Invoke(object? fixture, params object?[]? args) => Inner.Invoke(fixture, args);

    public override string? ToString() => Inner.ToString();
}
