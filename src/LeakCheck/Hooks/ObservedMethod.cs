using System.Diagnostics;
using System.Globalization;
using System.Reflection;

namespace LeakCheck.Hooks;

/// <summary>
/// Stands in for a test method under a framework that shows nobody the test's instance. It tells when it starts and on
/// which instance, and when it ends and whether it passed.
/// </summary>
[StackTraceHidden]
internal sealed class ObservedMethod(MethodInfo inner, Action<object?> starting, Action<bool> ended) : MethodInfo
{
    /// <summary>An attribute that the method appears to have after its own.</summary>
    public Attribute? Added { get; init; }

    public override MethodAttributes Attributes => inner.Attributes;

    public override bool ContainsGenericParameters => inner.ContainsGenericParameters;

    public override Type? DeclaringType => inner.DeclaringType;

    public override bool IsGenericMethod => inner.IsGenericMethod;

    public override bool IsGenericMethodDefinition => inner.IsGenericMethodDefinition;

    public override int MetadataToken => inner.MetadataToken;

    public override Module Module => inner.Module;

    public override ParameterInfo ReturnParameter => inner.ReturnParameter;

    public override RuntimeMethodHandle MethodHandle => inner.MethodHandle;

    public override string Name => inner.Name;

    public override Type? ReflectedType => inner.ReflectedType;

    public override Type ReturnType => inner.ReturnType;

    public override ICustomAttributeProvider ReturnTypeCustomAttributes => inner.ReturnTypeCustomAttributes;

    public override MethodInfo GetBaseDefinition() => inner.GetBaseDefinition();

    public override object[] GetCustomAttributes(bool inherit) => inner.GetCustomAttributes(inherit);

    public override object[] GetCustomAttributes(Type attributeType, bool inherit)
    {
        var own = inner.GetCustomAttributes(attributeType, inherit);
        return attributeType.IsInstanceOfType(Added) ? (Attribute[])[.. own.Cast<Attribute>(), Added] : own;
    }

    public override IList<CustomAttributeData> GetCustomAttributesData() => inner.GetCustomAttributesData();

    public override MethodInfo GetGenericMethodDefinition() => inner.GetGenericMethodDefinition();

    public override string? ToString() => inner.ToString();

    public override Type[] GetGenericArguments() => inner.GetGenericArguments();

    public override MethodImplAttributes GetMethodImplementationFlags() => inner.GetMethodImplementationFlags();

    public override ParameterInfo[] GetParameters() => inner.GetParameters();

    public override bool IsDefined(Type attributeType, bool inherit) => inner.IsDefined(attributeType, inherit);

    public override MethodInfo MakeGenericMethod(params Type[] typeArguments) =>
        new ObservedMethod(inner.MakeGenericMethod(typeArguments), starting, ended) { Added = Added };

    public override object? Invoke(
        object? obj, BindingFlags invokeAttr, Binder? binder, object?[]? parameters, CultureInfo? culture)
    {
        AsTestCode(() => starting(obj));
        object? returned;
        try
        {
            returned = inner.Invoke(obj, invokeAttr, binder, parameters, culture);
        }
        catch
        {
            ended(false);
            throw;
        }

        if ((returned as Task ?? (returned as ValueTask?)?.AsTask()) is { } running)
            return AfterAsync(running);

        AsTestCode(() => ended(true));
        return returned;
    }

    /// <summary>A framework takes an exception for the test's own only when reflection has wrapped it.</summary>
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
            ended(running.IsCompletedSuccessfully);
        }
    }
}
