using System.Runtime.CompilerServices;
using LeakCheck.Context;
using LeakCheck.Tracking;
using Xunit;
using Xunit.Sdk;
using Xunit.v3;

namespace LeakCheck.Hooks;

/// <summary>
/// The tests that the hook has seen start. A test does not inherit the context on which its start is announced, so it
/// is found through xUnit's own.
/// </summary>
internal static class Xunit3Tests
{
    private static readonly ConditionalWeakTable<ITest, AmendedTest> Started = [];

    /// <summary>The test that started the calling work, whether or not it has ended.</summary>
    public static AmendedTest? Current =>
        TestContext.Current.Test is { } test && Started.TryGetValue(test, out var hooked) ? hooked : null;

    public static AmendedTest Start(IXunitTest test, bool runsAlone)
    {
        RunningTest.Locator ??= () => Current?.Test;
        var hooked = new AmendedTest(test.TestDisplayName, () => PlanOf(test), runsAlone);
        Started.AddOrUpdate(test, hooked);
        return hooked;
    }

    public static TestPlan PlanOf(IXunitTest test)
    {
        var testClass = test.TestMethod.TestClass;
        var group = testClass.TestCollection.CollectionDefinition;
        return new TestPlan(test.TestMethod.Method, testClass.Class, group is null ? [] : [group]);
    }
}
