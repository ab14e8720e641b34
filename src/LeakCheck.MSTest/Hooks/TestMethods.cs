using System.Reflection;
using LeakCheck.Tracking;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck.Hooks;

/// <summary>What the hooks for MSTest 3 and 4 do alike before and after a test.</summary>
internal static class TestMethods
{
    public static AmendedTest Start(ITestMethod test, MethodInfo method)
    {
        var fixture = method.ReflectedType!;
        var name = $"{test.TestClassName}.{test.TestMethodName}";
        var started = new AmendedTest(name, () => new TestPlan(method, fixture, []), RunsAlone(method, fixture));
        if (started.Test is { IsSwept: true })
            AssemblyCleanup.Hook(test);
        return started;
    }

    public static TestResult Amend(TestResult result, AmendedTest test, Exception? failure)
    {
        result.LogOutput += test.Output;
        if (failure is not null)
            (result.Outcome, result.TestFailureException) = (UnitTestOutcome.Failed, failure);
        return result;
    }

    private static bool RunsAlone(MethodInfo method, Type fixture)
    {
        ICustomAttributeProvider[] levels = [method, fixture, fixture.Assembly];
        return !fixture.Assembly.IsDefined(typeof(ParallelizeAttribute))
            || levels.Any(level => level.IsDefined(typeof(DoNotParallelizeAttribute), inherit: true));
    }
}
