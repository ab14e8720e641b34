using System.Diagnostics;
using LeakCheck.Tracking;
using NUnit.Framework;
using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;
using NUnit.Framework.Internal.Commands;

namespace LeakCheck.Hooks;

/// <summary>Reports the moments of an NUnit test to its <see cref="TestLifetime"/>.</summary>
[StackTraceHidden]
internal sealed class TestHook : IRepeatTest, ITestAction
{
    private static readonly AsyncLocal<TestLifetime?> Lifetime = new();

    public static TestHook Instance { get; } = new();

    public ActionTargets Targets => ActionTargets.Test;

    public TestCommand Wrap(TestCommand command) => new LifetimeCommand(command);

    public void BeforeTest(ITest test) => Lifetime.Value?.BeforeMethod(TestExecutionContext.CurrentContext.TestObject);

    public void AfterTest(ITest test) => Lifetime.Value?.AfterMethod(HasPassed(TestExecutionContext.CurrentContext));

    private static bool HasPassed(TestExecutionContext context) =>
        context.CurrentResult.ResultState.Status is TestStatus.Passed or TestStatus.Warning;

    [StackTraceHidden]
    private sealed class LifetimeCommand(TestCommand inner) : DelegatingTestCommand(inner)
    {
        public override TestResult Execute(TestExecutionContext context)
        {
            var plan = new TestPlan(Test.Method!.MethodInfo, Test.TypeInfo!.Type, SetUpFixtures());
            var runsAlone = context.TestWorker?.Name.Contains("NonParallel", StringComparison.Ordinal) ?? true;
            var lifetime = new TestLifetime(
                Test.FullName, plan, runsAlone, context.CurrentResult.OutWriter.WriteLine, context.TestObject);
            Lifetime.Value = lifetime;
            var failure = PlainFailure.Watch();
            try
            {
                // What the test leaves in an AsyncLocal ends with the test, so the check must not run on its context.
                ExecutionContext.Run(
                    ExecutionContext.Capture()!, _ => context.CurrentResult = innerCommand.Execute(context), null);
            }
            catch
            {
                lifetime.End(passed: false);
                throw;
            }

            try
            {
                lifetime.Constructed(context.TestObject);
                lifetime.End(HasPassed(context));
            }
            catch (LeakException leak)
            {
                PlainFailure.Record(context.CurrentResult, leak);
            }

            failure.Restate(context);
            return context.CurrentResult;
        }

        private IEnumerable<Type> SetUpFixtures()
        {
            for (var parent = Test.Parent; parent is not null; parent = parent.Parent)
            {
                if (parent is SetUpFixture group)
                    yield return group.TypeInfo.Type;
            }
        }
    }
}
