using System.Runtime.CompilerServices;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck.Hooks;

/// <summary>
/// Stands in for a <c>[TestClass]</c>: each test runs as it would have, but as a <see cref="HookedTest"/>.
/// </summary>
internal static class HookedTestClass
{
    /// <summary>
    /// MSTest picks a class's apartment by the type of its attribute, so the stand-in keeps that type.
    /// </summary>
    public static TestClassAttribute Around(TestClassAttribute original) => original switch
    {
        OrdinaryAttribute or SingleThreadedAttribute => original,
        STATestClassAttribute => new SingleThreadedAttribute(original),
        _ => new OrdinaryAttribute(original),
    };

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class OrdinaryAttribute(TestClassAttribute original) : TestClassAttribute
    {
        public override TestMethodAttribute GetTestMethodAttribute(TestMethodAttribute testMethodAttribute) =>
            new ExecutorAttribute(original.GetTestMethodAttribute(testMethodAttribute) ?? testMethodAttribute);
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class SingleThreadedAttribute(TestClassAttribute original) : STATestClassAttribute
    {
        public override TestMethodAttribute GetTestMethodAttribute(TestMethodAttribute testMethodAttribute) =>
            new ExecutorAttribute(original.GetTestMethodAttribute(testMethodAttribute) ?? testMethodAttribute);
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class ExecutorAttribute(
        TestMethodAttribute original,
        [CallerFilePath] string callerFilePath = "",
        [CallerLineNumber] int callerLineNumber = -1)
        : TestMethodAttribute(callerFilePath, callerLineNumber)
    {
        public override Task<TestResult[]> ExecuteAsync(ITestMethod testMethod) =>
            original.ExecuteAsync(new HookedTest(testMethod));
    }
}
