using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using LeakCheck.Hooks;
using Xunit;
using Xunit.v3;

namespace LeakCheck;

/// <summary>Lets LeakCheck see every test method of the assembly. The package adds it at build time.</summary>
[AttributeUsage(AttributeTargets.Assembly)]
[EditorBrowsable(EditorBrowsableState.Never)]
[StackTraceHidden]
public sealed class LeakCheckHookAttribute : Attribute, IBeforeAfterTestAttribute
{
    void IBeforeAfterTestAttribute.Before(MethodInfo methodUnderTest, IXunitTest test)
    {
        if (Xunit3Tests.Current is { } hooked)
            hooked.BeforeMethod(TestContext.Current.TestClassInstance);
        else
            HiddenTest.RequireNoAttributes(Xunit3Tests.PlanOf(test));
    }

    void IBeforeAfterTestAttribute.After(MethodInfo methodUnderTest, IXunitTest test)
    {
        var hooked = Xunit3Tests.Current;
        if (hooked is { MayCheck: true })
            UnwindingContext.Enter();
        hooked?.AfterMethod(passed: TestContext.Current.TestState?.Result == TestResult.Passed);
    }
}
