using System.Reflection;
using TUnit.Core;

namespace LeakCheck.Hooks;

/// <summary>
/// The two places where LeakCheck reaches into TUnit, which has no event before a test's constructor and no way to fail
/// a test with an exception after its disposal. Each has a lesser public fallback.
/// </summary>
internal static class EngineInternals
{
    private const BindingFlags Private = BindingFlags.NonPublic | BindingFlags.Instance;

    /// <summary>Wraps whatever makes the test's instance, if that can be found.</summary>
    public static void WrapConstruction(TestContext context, Func<Func<Task<object>>, Task<object>> around)
    {
        var test = Executable(context);
        foreach (var field in test?.GetType().GetFields(Private) ?? [])
        {
            switch (field.GetValue(test))
            {
                case Func<Task<object>> generated:
                    field.SetValue(test, () => around(generated));
                    return;
                case Func<TestContext, Task<object>> reflected:
                    field.SetValue(test, (TestContext own) => around(() => reflected(own)));
                    return;
            }
        }
    }

    /// <summary>Unlike an overridden result, this one gives way to the failure of an <c>[After]</c> method.</summary>
    public static void Fail(TestContext context, Exception failure)
    {
        if (Executable(context) is { Result: { } result } test)
            test.Result = result with { State = TestState.Failed, Exception = failure };
        else
            context.Execution.OverrideResult(TestState.Failed, failure.Message);
    }

    private static AbstractExecutableTest? Executable(TestContext context) =>
        typeof(TestContext).GetProperty("InternalExecutableTest", Private)?.GetValue(context) as AbstractExecutableTest;
}
