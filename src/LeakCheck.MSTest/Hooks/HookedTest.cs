using System.Diagnostics;
using System.Reflection;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck.Hooks;

/// <summary>
/// An MSTest test whose every invocation, from constructor to disposal, lies inside an <see cref="AmendedTest"/>.
/// </summary>
[StackTraceHidden]
internal sealed class HookedTest(ITestMethod inner) : ITestMethod
{
    public string TestMethodName => inner.TestMethodName;

    public string TestClassName => inner.TestClassName;

    public Type ReturnType => inner.ReturnType;

    public object?[]? Arguments => inner.Arguments;

    public ParameterInfo[] ParameterTypes => inner.ParameterTypes;

    public MethodInfo MethodInfo { get; } = inner.MethodInfo;

    public Attribute[]? GetAllAttributes() => inner.GetAllAttributes();

    public TAttributeType[] GetAttributes<TAttributeType>()
        where TAttributeType : Attribute => inner.GetAttributes<TAttributeType>();

    public async Task<TestResult> InvokeAsync(object[]? arguments)
    {
        var test = TestMethods.Start(inner, MethodInfo);
        var field = AdapterInternals.MethodField(inner);
        field?.SetValue(inner, new ObservedMethod(MethodInfo, test.BeforeMethod, test.AfterMethod));
        try
        {
            var result = await inner.InvokeAsync(arguments).ConfigureAwait(false);
            var failure = await test.EndAsync(result.Outcome == UnitTestOutcome.Passed).ConfigureAwait(false);
            return TestMethods.Amend(result, test, failure);
        }
        finally
        {
            field?.SetValue(inner, MethodInfo);
            test.End(passed: false);
        }
    }
}
