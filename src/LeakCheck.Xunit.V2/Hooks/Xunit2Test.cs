using System.Diagnostics;
using System.Reflection;
using LeakCheck.Context;
using LeakCheck.Tracking;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace LeakCheck.Hooks;

/// <summary>One run of an xUnit 2 test. It is <see cref="Current"/> on the flow that constructs it.</summary>
[StackTraceHidden]
internal sealed class Xunit2Test
{
    private static readonly AsyncLocal<Xunit2Test?> Ambient = new();

    /// <summary>Early releases look for a <see cref="BeforeAfterTestAttribute"/> anywhere but on the assembly.</summary>
    private static readonly bool SeesAssemblyHook = typeof(BeforeAfterTestAttribute)
        .GetCustomAttribute<AttributeUsageAttribute>()!.ValidOn.HasFlag(AttributeTargets.Assembly);

    private readonly AmendedTest test;
    private bool methodFailed;

    public Xunit2Test(ITest started, bool runsAlone)
    {
        test = new AmendedTest(started.DisplayName, () => PlanOf(started.TestCase.TestMethod), runsAlone);
        Enter();
    }

    public static Xunit2Test? Current => Ambient.Value is { test.HasEnded: false } running ? running : null;

    public string Output => test.Output;

    /// <summary>Stands in for the test method, which alone is given the test's instance.</summary>
    public static void Observe(ITestCase testCase)
    {
        if (testCase is not TestMethodTestCase { Method: IReflectionMethodInfo { MethodInfo: { } method } })
            return;
        if (method is ObservedMethod)
            return;

        var observed = new ObservedMethod(
            method, fixture => Current?.test.BeforeMethod(fixture), passed => Current?.methodFailed = !passed)
        {
            Added = SeesAssemblyHook ? null : new LeakCheckHookAttribute(),
        };
        typeof(TestMethodTestCase).GetProperty(nameof(TestMethodTestCase.Method))!
            .SetValue(testCase, new ReflectionMethodInfo(observed));
    }

    /// <summary>Follows the test to a thread that did not inherit its context, such as a UI thread.</summary>
    public void Enter()
    {
        Ambient.Value = this;
        RunningTest.Current = test.Test;
    }

    /// <summary>xUnit tells when, since only it can wait for an <c>async void</c> test.</summary>
    public void AfterMethod()
    {
        if (test.MayCheck)
            UnwindingContext.Enter();
        test.AfterMethod(!methodFailed);
    }

    /// <summary>Returns what turns a passed test into a failure. Only the first call does anything.</summary>
    public Exception? End(bool passed) => test.End(passed);

    private static TestPlan PlanOf(ITestMethod method)
    {
        var group = method.TestClass.TestCollection.CollectionDefinition?.ToRuntimeType();
        return new TestPlan(
            method.Method.ToRuntimeMethod(), method.TestClass.Class.ToRuntimeType(), group is null ? [] : [group]);
    }
}
