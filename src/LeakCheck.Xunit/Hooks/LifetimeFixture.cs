using System.Diagnostics;
using LeakCheck.Recording;
using LeakCheck.Sweeping;
using LeakCheck.Tracking;
using Xunit;
using Xunit.v3;

namespace LeakCheck.Hooks;

/// <summary>
/// Reports the moments of an xUnit test to its <see cref="TestLifetime"/>. The test starts in the synchronous
/// notification, whose execution context it inherits, and ends in the asynchronous one, which can wait without
/// blocking.
/// </summary>
[StackTraceHidden]
internal sealed class LifetimeFixture : INotifyTestLifecycle, INotifyTestLifecycleAsync, IDisposable
{
    private static readonly AsyncLocal<TestLifetime?> Lifetime = new();

    public LifetimeFixture() => Recorder.StartRun();

    private static bool HasPassed => TestContext.Current.TestState?.Result == TestResult.Passed;

    public static void BeforeMethod() => Lifetime.Value?.BeforeMethod(TestContext.Current.TestClassInstance);

    public static void AfterMethod() => Lifetime.Value?.AfterMethod(HasPassed);

    public static void RequireRunning()
    {
        if (Lifetime.Value is null)
        {
            throw new InspectionException(
                "LeakCheck cannot check this test: its hook is not running. Add [assembly: LeakCheck.LeakCheckHook] "
                + "to the test project, or do not exclude the build assets of LeakCheck.Xunit.");
        }
    }

    public void OnTestStarting(IXunitTest test)
    {
        var testClass = test.TestMethod.TestClass;
        var collection = testClass.TestCollection;
        var plan = new TestPlan(
            test.TestMethod.Method, testClass.Class, collection.CollectionDefinition is { } group ? [group] : []);
        var runsAlone =
            collection.DisableParallelization || collection.TestAssembly.ParallelMode == Xunit.Sdk.ParallelMode.None;
        var output = TestContext.Current.TestOutputHelper;
        Lifetime.Value = new TestLifetime(
            test.TestDisplayName, plan, runsAlone, output is null ? Console.WriteLine : output.WriteLine);
    }

    public ValueTask OnTestStartingAsync(IXunitTest test) => default;

    public ValueTask OnTestFinishedAsync(IXunitTest test) =>
        new(Lifetime.Value!.EndAsync(HasPassed).ContinueWith(WithoutStack, TaskScheduler.Default).Unwrap());

    /// <summary>
    /// Has work to do only when another fixture's failure kept the asynchronous notification from being sent.
    /// </summary>
    public void OnTestFinished(IXunitTest test) => Lifetime.Value?.End(passed: false);

    public void Dispose() => RunEnd.Announce(Tell);

    /// <summary>Under VSTest the tests have a process of their own, whose output and exit code nobody reads.</summary>
    private static bool Tell(Exception failure)
    {
        // By default VSTest prints no more of such an error than its type.
        var error = (ErrorMessage)ErrorMessage.FromException(failure, assemblyUniqueID: null);
        error.ExceptionTypes[0] += " at the end of the sweep (to see why, add --logger \"console;verbosity=normal\")";
        var bus = RunFailure.Find(typeof(IMessageBus)) as IMessageBus;
        bus?.QueueMessage(error);
        return bus is not null;
    }

    private static Task WithoutStack(Task check) =>
        check.Exception?.InnerException is LeakException leak ? Task.FromException(leak.WithoutStack()) : check;
}
