using System.ComponentModel;
using System.Reflection;
using LeakCheck.Context;
using LeakCheck.Hooks;
using LeakCheck.Tracking;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck;

/// <summary>
/// Lets LeakCheck see every test of the assembly. The package adds a class with this attribute at build time;
/// write one yourself only in a project that excludes the package's build assets.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LeakCheckHookAttribute : TestClassAttribute
{
    /// <summary>
    /// Installs the hook. MSTest constructs the attributes of every class before it runs the first test.
    /// </summary>
    /// <param name="owner">The class that has this attribute.</param>
    public LeakCheckHookAttribute(Type owner)
    {
        ArgumentNullException.ThrowIfNull(owner);
        Owner = owner;
        AdapterInternals.HookTestClasses(owner, HookedTestClass.Around);
    }

    /// <summary>The class that has this attribute.</summary>
    public Type Owner { get; }

    /// <summary>
    /// Fails a test whose attributes would be ignored because the hook could not be installed. The class that has this
    /// attribute calls it from a <c>[GlobalTestInitialize]</c> method.
    /// </summary>
    /// <exception cref="InspectionException">The test needs the hook, and the hook is not running it.</exception>
    public static void Verify(Type owner, TestContext context)
    {
        ArgumentNullException.ThrowIfNull(owner);
        ArgumentNullException.ThrowIfNull(context);
        var isHooked = RunningTest.Origin is not null;
        if (isHooked || owner.Assembly.GetType(context.FullyQualifiedTestClassName) is not { } fixture)
            return;

        if (fixture.GetMethods(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance)
            .Any(method => method.Name == context.TestName && new TestPlan(method, fixture, []).NeedsHook))
        {
            throw new InspectionException(
                "LeakCheck cannot check this test: it could not hook into this version or mode of MSTest. "
                + "Update LeakCheck.MSTest, "
                + "turn off MSTest's source generation, or use LeakAssert in the test instead of the attributes.");
        }
    }
}
