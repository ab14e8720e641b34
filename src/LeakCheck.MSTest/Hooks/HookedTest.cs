using System.Diagnostics;
using System.Reflection;
using LeakCheck.Tracking;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck.Hooks;

/// <summary>An MSTest test whose every invocation, from constructor to disposal, lies inside a <see cref="TestLifetime"/>.</summary>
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
        var reports = new StringWriter();
        TestResult? result = null;
        try
        {
            var fixture = MethodInfo.ReflectedType!;
            var lifetime = new TestLifetime(
                $"{TestClassName}.{TestMethodName}", new TestPlan(MethodInfo, fixture, []), RunsAlone(fixture), TextWriter.Synchronized(reports).WriteLine);
            try
            {
                result = await InvokeObserved(lifetime, arguments).ConfigureAwait(false);
            }
            finally
            {
                await lifetime.EndAsync(result?.Outcome == UnitTestOutcome.Passed).ConfigureAwait(false);
            }
        }
        catch (Exception exception)
        {
            result ??= new TestResult();
            result.Outcome = UnitTestOutcome.Failed;
            result.TestFailureException = exception;
        }

        result.LogOutput += reports.ToString();
        return result;
    }

    private async Task<TestResult> InvokeObserved(TestLifetime lifetime, object[]? arguments)
    {
        var field = AdapterInternals.MethodField(inner);
        field?.SetValue(inner, new ObservedMethod(MethodInfo, lifetime));
        try
        {
            return await inner.InvokeAsync(arguments).ConfigureAwait(false);
        }
        finally
        {
            field?.SetValue(inner, MethodInfo);
        }
    }

    private bool RunsAlone(Type fixture) =>
        !fixture.Assembly.IsDefined(typeof(ParallelizeAttribute))
        || new ICustomAttributeProvider[] { MethodInfo, fixture, fixture.Assembly }.Any(level => level.IsDefined(typeof(DoNotParallelizeAttribute), inherit: true));
}
