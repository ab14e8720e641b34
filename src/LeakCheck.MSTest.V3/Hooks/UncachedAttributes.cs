using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck.Hooks;

/// <summary>
/// Before 3.5 the adapter keeps no attribute objects. This stands in for the service through which it reads them, and
/// decorates each <c>[TestClass]</c> on its way.
/// </summary>
[SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
internal class UncachedAttributes : DispatchProxy
{
    private const BindingFlags Any =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private const string Provider = "Microsoft.VisualStudio.TestPlatform.MSTest.TestAdapter.PlatformServiceProvider";

    private object? inner;

    public static void HookTestClasses()
    {
        var provider = AdapterInternals.Find(Provider);
        var instance = provider?.GetProperty("Instance", Any)?.GetValue(null);
        var service = provider?.GetProperty("ReflectionOperations", Any)?.GetValue(instance);
        if (service is null or UncachedAttributes || provider?.GetField("_reflectionOperations", Any) is not { } field)
            return;

        var proxy = (UncachedAttributes)Create(field.FieldType, typeof(UncachedAttributes));
        proxy.inner = service;
        field.SetValue(instance, proxy);
    }

    protected override object? Invoke(MethodInfo? targetMethod, object?[]? args)
    {
        var result = targetMethod!.Invoke(inner, BindingFlags.DoNotWrapExceptions, null, args, null);
        if (args is [Type, bool] && result is object[] attributes)
        {
            for (var i = 0; i < attributes.Length; i++)
            {
                if (attributes[i] is TestClassAttribute original and not LeakCheckHookAttribute)
                    attributes[i] = MSTest3Class.Around(original);
            }
        }

        return result;
    }
}
