using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using LeakCheck.Hooks;
using LeakCheck.Tracking;
using Xunit.Sdk;

namespace LeakCheck;

/// <summary>Lets LeakCheck see every test method of the assembly. The package adds it at build time.</summary>
[AttributeUsage(AttributeTargets.Assembly)]
[EditorBrowsable(EditorBrowsableState.Never)]
[StackTraceHidden]
public sealed class LeakCheckHookAttribute : BeforeAfterTestAttribute
{
    /// <inheritdoc/>
    public override void Before(MethodInfo methodUnderTest)
    {
        ArgumentNullException.ThrowIfNull(methodUnderTest);
        if (Xunit2Test.Current is null)
            HiddenTest.RequireNoAttributes(new TestPlan(methodUnderTest, methodUnderTest.ReflectedType!, []));
    }

    /// <inheritdoc/>
    public override void After(MethodInfo methodUnderTest) => Xunit2Test.Current?.AfterMethod();
}
