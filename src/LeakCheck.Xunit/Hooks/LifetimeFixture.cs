using System.Diagnostics;
using LeakCheck.Tracking;
using Xunit;
using Xunit.v3;

namespace LeakCheck.Hooks;

/// <summary>
/// Reports the moments of an xUnit test to its <see cref="TestLifetime"/>. The test starts in the synchronous
/// notification, whose execution context it inherits, and ends in the asynchronous one, which can wait without blocking.
/// </summary>
[StackTraceHidden]
internal sealed class LifetimeFixture : INotifyTestLifecycle, INotifyTestLifecycleAsync
{
    private static readonly AsyncLocal<TestLifetime?> Lifetime = new();

    private static bool HasPassed => TestContext.Current.TestState?.Result == TestResult.Passed;

    public static void BeforeMethod() => Lifetime.Value?.BeforeMethod(TestContext.Current.TestClassInstance);

    public static void AfterMethod() => Lifetime.Value?.AfterMethod(HasPassed);

    public static void RequireRunning()
    {
        if (Lifetime.Value is null)
        {
            throw new InspectionException(
                "LeakCheck cannot check this test: its hook is not running. Add [assembly: LeakCheck.LeakCheckHook] to the test project, "
                + "or do not exclude the build assets of LeakCheck.Xunit.");
        }
    }

    public void OnTestStarting(IXunitTest test)
    {
        var testClass = test.TestMethod.TestClass;
        var collection = testClass.TestCollection;
        var plan = new TestPlan(test.TestMethod.Method, testClass.Class, collection.CollectionDefinition is { } group ? [group] : []);
        var runsAlone = collection.DisableParallelization || collection.TestAssembly.ParallelMode == Xunit.Sdk.ParallelMode.None;
        var output = TestContext.Current.TestOutputHelper;
        Lifetime.Value = new TestLifetime(test.TestDisplayName, plan, runsAlone, output is null ? Console.WriteLine : output.WriteLine);
    }

    public ValueTask OnTestStartingAsync(IXunitTest test) => default;

    public ValueTask OnTestFinishedAsync(IXunitTest test) => new(Lifetime.Value!.EndAsync(HasPassed));

    /// <summary>Has work to do only when another fixture's failure kept the asynchronous notification from being sent.</summary>
    public void OnTestFinished(IXunitTest test) => Lifetime.Value?.End(passed: false);
}
