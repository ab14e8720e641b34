using System.Diagnostics;
using TUnit.Core;
using TUnit.Core.Interfaces;

namespace LeakCheck.Hooks;

/// <summary>Runs just around a test method, on whichever thread the test's own executor gives it.</summary>
[StackTraceHidden]
internal sealed class TUnitExecutor(ITestExecutor? inner, TUnitTest test) : ITestExecutor
{
    public ValueTask ExecuteTest(TestContext context, Func<ValueTask> action)
    {
        // A test that times out is abandoned, and may end during its next attempt.
        var attempt = test.EnsureStarted();
        var observed = () => Observe(attempt, context, action);
        return inner?.ExecuteTest(context, observed) ?? observed();
    }

    private static async ValueTask Observe(AmendedTest attempt, TestContext context, Func<ValueTask> method)
    {
        attempt.BeforeMethod(context.Metadata.TestDetails.ClassInstance);
        try
        {
            await method();
        }
        catch
        {
            attempt.AfterMethod(passed: false);
            throw;
        }

        attempt.AfterMethod(passed: true);
    }
}
