using System.Reflection;
using LeakCheck.Checking;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck.Hooks;

/// <summary>
/// The two places where LeakCheck reaches into MSTest's adapter, whose public surface neither wraps every test nor shows
/// a test's instance before cleanup. When either has moved, the tests that depend on it fail and the rest still run.
/// </summary>
internal static class AdapterInternals
{
    private const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private static readonly object Gate = new();

    /// <summary>Decorates the <c>[TestClass]</c> of every other class in the assembly, in the adapter's attribute cache.</summary>
    public static void HookTestClasses(Type owner)
    {
        var helper = AppDomain.CurrentDomain.GetAssemblies()
            .FirstOrDefault(assembly => assembly.GetName().Name == "MSTestAdapter.PlatformServices")
            ?.GetType("Microsoft.VisualStudio.TestPlatform.MSTest.TestAdapter.Helpers.ReflectHelper");
        if (helper?.GetMethod("GetCustomAttributesCached", Any, [typeof(ICustomAttributeProvider)]) is not { } cached)
            return;

        var instance = helper.GetProperty("Instance", Any)?.GetValue(null);
        lock (Gate)
        {
            foreach (var type in LoadableTypes.Of(owner.Assembly).Where(IsOrdinaryTestClass))
            {
                if ((cached.IsStatic || instance is not null) && cached.Invoke(instance, [type]) is Attribute[] attributes)
                    Decorate(attributes);
            }
        }
    }

    /// <summary>The field from which the adapter's <see cref="ITestMethod"/> takes the method to invoke.</summary>
    public static FieldInfo? MethodField(ITestMethod test) =>
        Array.Find(test.GetType().GetFields(Any), field => field is { IsStatic: false } && field.FieldType == typeof(MethodInfo));

    private static void Decorate(Attribute[] attributes)
    {
        for (var i = 0; i < attributes.Length; i++)
        {
            if (attributes[i] is TestClassAttribute original)
                attributes[i] = HookedTestClass.Around(original);
        }
    }

    private static bool IsOrdinaryTestClass(Type type)
    {
        try
        {
            return type.IsDefined(typeof(TestClassAttribute), inherit: true) && !type.IsDefined(typeof(LeakCheckHookAttribute), inherit: false);
        }
        catch (Exception exception) when (exception is IOException or TypeLoadException)
        {
            // MSTest skips a class whose attributes do not load.
            return false;
        }
    }
}
