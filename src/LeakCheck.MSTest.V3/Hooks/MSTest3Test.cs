using System.Diagnostics;
using System.Reflection;
using LeakCheck.Context;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck.Hooks;

/// <summary>
/// An MSTest 3 test whose every invocation, from constructor to disposal, lies inside an <see cref="AmendedTest"/>.
/// </summary>
[StackTraceHidden]
internal sealed class MSTest3Test(ITestMethod inner) : ITestMethod
{
    // Before 3.9, MSTest runs a test on the context of its class's initializer, though on the thread that invoked it.
    [ThreadStatic]
    private static RunningTest? invoking;

    public string TestMethodName => inner.TestMethodName;

    public string TestClassName => inner.TestClassName;

    public Type ReturnType => inner.ReturnType;

    public object?[]? Arguments => inner.Arguments;

    public ParameterInfo[] ParameterTypes => inner.ParameterTypes;

    public MethodInfo MethodInfo { get; } = inner.MethodInfo;

    public Attribute[]? GetAllAttributes(bool inherit) => inner.GetAllAttributes(inherit);

    public TAttributeType[] GetAttributes<TAttributeType>(bool inherit)
        where TAttributeType : Attribute => inner.GetAttributes<TAttributeType>(inherit);

    public Task<TestResult> InvokeAsync(object[]? arguments) => Task.FromResult(Invoke(arguments));

    public TestResult Invoke(object[]? arguments)
    {
        RunningTest.Locator ??= () => invoking;
        return Isolated(() => InvokeAndCheck(arguments));
    }

    /// <summary>What the work leaves in an <see cref="AsyncLocal{T}"/> ends with it.</summary>
    private static TestResult Isolated(Func<TestResult> work)
    {
        TestResult? result = null;
        ExecutionContext.Run(ExecutionContext.Capture()!, _ => result = work(), null);
        return result!;
    }

    private TestResult InvokeAndCheck(object[]? arguments)
    {
        var test = TestMethods.Start(inner, MethodInfo);
        var field = AdapterInternals.MethodField(inner);
        field?.SetValue(inner, Observed(test));
        invoking = test.Test;
        try
        {
            var result = Isolated(() => inner.Invoke(arguments));
            return TestMethods.Amend(result, test, test.End(result.Outcome == UnitTestOutcome.Passed));
        }
        finally
        {
            invoking = null;
            field?.SetValue(inner, MethodInfo);
            test.End(passed: false);
        }
    }

    private ObservedMethod Observed(AmendedTest test)
    {
        var mayThrow = MethodInfo.IsDefined(typeof(ExpectedExceptionBaseAttribute));
        return new ObservedMethod(MethodInfo, Begin, passed => test.AfterMethod(passed || mayThrow));

        void Begin(object? fixture)
        {
            RunningTest.Current = test.Test;
            test.BeforeMethod(fixture);
        }
    }
}
