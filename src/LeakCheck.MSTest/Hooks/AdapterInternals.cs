using System.Reflection;
using LeakCheck.Reflection;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck.Hooks;

/// <summary>
/// The two places where LeakCheck reaches into MSTest's adapter, whose public surface neither wraps every test nor
/// shows a test's instance before cleanup. When either has moved, the tests that depend on it fail and the rest still
/// run.
/// </summary>
internal static class AdapterInternals
{
    private const BindingFlags Any =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private const string Helper = "Microsoft.VisualStudio.TestPlatform.MSTest.TestAdapter.Helpers.ReflectHelper";

    private static readonly object Gate = new();

    private static readonly string?[] Adapters =
    [
        "MSTestAdapter.PlatformServices",
        "Microsoft.VisualStudio.TestPlatform.MSTestAdapter.PlatformServices",
        "Microsoft.VisualStudio.TestPlatform.MSTest.TestAdapter",
    ];

    /// <summary>
    /// Decorates the <c>[TestClass]</c> of every other class in the assembly, in the adapter's attribute cache.
    /// Returns false if the adapter has no such cache.
    /// </summary>
    public static bool HookTestClasses(Type owner, Func<TestClassAttribute, TestClassAttribute> around)
    {
        var helper = Find(Helper);
        var cached = Array.Find(helper?.GetMethods(Any) ?? [], IsCache);
        var instance = helper?.GetProperty("Instance", Any)?.GetValue(null);
        if (cached is null || (!cached.IsStatic && instance is null))
            return false;

        lock (Gate)
        {
            foreach (var type in LoadableTypes.Of(owner.Assembly).Where(IsOrdinaryTestClass))
            {
                // MSTest 3 keeps the attributes twice: with the inherited ones, and without.
                object[][] keys = cached.GetParameters().Length == 1 ? [[type]] : [[type, true], [type, false]];
                foreach (var attributes in keys.Select(key => cached.Invoke(instance, key)).OfType<Attribute[]>())
                    Decorate(attributes, around);
            }
        }

        return true;
    }

    public static Type? Find(string name) => AppDomain.CurrentDomain.GetAssemblies()
        .Where(assembly => Adapters.Contains(assembly.GetName().Name))
        .Select(assembly => assembly.GetType(name))
        .FirstOrDefault(type => type is not null);

    /// <summary>The field from which the adapter's <see cref="ITestMethod"/> takes the method to invoke.</summary>
    public static FieldInfo? MethodField(ITestMethod test) =>
        Array.Find(test.GetType().GetFields(Any), field => !field.IsStatic && field.FieldType == typeof(MethodInfo));

    private static bool IsCache(MethodInfo method)
    {
        var parameters = method.GetParameters().Select(parameter => parameter.ParameterType);
        return method.Name == "GetCustomAttributesCached"
            && parameters.Where(type => type != typeof(bool)).SequenceEqual([typeof(ICustomAttributeProvider)]);
    }

    private static void Decorate(Attribute[] attributes, Func<TestClassAttribute, TestClassAttribute> around)
    {
        for (var i = 0; i < attributes.Length; i++)
        {
            if (attributes[i] is TestClassAttribute original)
                attributes[i] = around(original);
        }
    }

    private static bool IsOrdinaryTestClass(Type type)
    {
        try
        {
            return type.IsDefined(typeof(TestClassAttribute), inherit: true)
                && !type.IsDefined(typeof(LeakCheckHookAttribute), inherit: false);
        }
        catch (Exception exception) when (exception is IOException or TypeLoadException)
        {
            // MSTest skips a class whose attributes do not load.
            return false;
        }
    }
}
