using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using LeakCheck.Tracking;

namespace LeakCheck.Hooks;

/// <summary>A test method that tells its <see cref="TestLifetime"/> when it starts, on which instance, and how it ends.</summary>
[StackTraceHidden]
internal sealed class ObservedMethod(MethodInfo inner, TestLifetime lifetime) : MethodInfo
{
    public override MethodAttributes Attributes => inner.Attributes;

    public override bool ContainsGenericParameters => inner.ContainsGenericParameters;

    public override Type? DeclaringType => inner.DeclaringType;

    public override bool IsGenericMethod => inner.IsGenericMethod;

    public override bool IsGenericMethodDefinition => inner.IsGenericMethodDefinition;

    public override RuntimeMethodHandle MethodHandle => inner.MethodHandle;

    public override string Name => inner.Name;

    public override Type? ReflectedType => inner.ReflectedType;

    public override Type ReturnType => inner.ReturnType;

    public override ICustomAttributeProvider ReturnTypeCustomAttributes => inner.ReturnTypeCustomAttributes;

    public override MethodInfo GetBaseDefinition() => inner.GetBaseDefinition();

    public override object[] GetCustomAttributes(bool inherit) => inner.GetCustomAttributes(inherit);

    public override object[] GetCustomAttributes(Type attributeType, bool inherit) => inner.GetCustomAttributes(attributeType, inherit);

    public override Type[] GetGenericArguments() => inner.GetGenericArguments();

    public override MethodImplAttributes GetMethodImplementationFlags() => inner.GetMethodImplementationFlags();

    public override ParameterInfo[] GetParameters() => inner.GetParameters();

    public override bool IsDefined(Type attributeType, bool inherit) => inner.IsDefined(attributeType, inherit);

    public override MethodInfo MakeGenericMethod(params Type[] typeArguments) => new ObservedMethod(inner.MakeGenericMethod(typeArguments), lifetime);

    public override object? Invoke(object? obj, BindingFlags invokeAttr, Binder? binder, object?[]? parameters, CultureInfo? culture)
    {
        AsTestCode(() => lifetime.BeforeMethod(obj));
        object? returned;
        try
        {
            returned = inner.Invoke(obj, invokeAttr, binder, parameters, culture);
        }
        catch
        {
            lifetime.AfterMethod(passed: false);
            throw;
        }

        if ((returned as Task ?? (returned as ValueTask?)?.AsTask()) is { } running)
            return AfterAsync(running);

        AsTestCode(() => lifetime.AfterMethod(passed: true));
        return returned;
    }

    /// <summary>MSTest takes an exception for the test's own only when reflection has wrapped it.</summary>
    private static void AsTestCode(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception)
        {
            throw new TargetInvocationException(exception);
        }
    }

    private async Task AfterAsync(Task running)
    {
        try
        {
            await running.ConfigureAwait(false);
        }
        finally
        {
            lifetime.AfterMethod(running.IsCompletedSuccessfully);
        }
    }
}
