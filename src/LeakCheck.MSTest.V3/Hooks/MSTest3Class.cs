using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Microsoft.VisualStudio.TestTools.UnitTesting;

namespace LeakCheck.Hooks;

/// <summary>
/// Stands in for a <c>[TestClass]</c>: each test runs as it would have, but as an <see cref="MSTest3Test"/>. MSTest
/// picks the apartment of a class or a test by the type of its attribute, so each stand-in keeps that type.
/// </summary>
internal static class MSTest3Class
{
    public static TestClassAttribute Around(TestClassAttribute original)
    {
        if (original.GetType().DeclaringType == typeof(MSTest3Class))
            return original;

        return Is(original, nameof(STATestClassAttribute)) ? SingleThreaded(original) : new OrdinaryAttribute(original);
    }

    private static TestMethodAttribute Executor(TestClassAttribute testClass, TestMethodAttribute testMethod)
    {
        var original = testClass.GetTestMethodAttribute(testMethod) ?? testMethod;
        return Is(original, nameof(STATestMethodAttribute))
            ? SingleThreaded(original)
            : new ExecutorAttribute(original);
    }

    // The STA attributes came with 3.6, so only methods that run when they exist may mention their types.
    private static bool Is(Attribute attribute, string name) =>
        typeof(TestClassAttribute).Assembly.GetType($"{typeof(TestClassAttribute).Namespace}.{name}") is { } type
        && type.IsInstanceOfType(attribute);

    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage("Performance", "CA1859", Justification = "The caller must not mention the type.")]
    private static TestClassAttribute SingleThreaded(TestClassAttribute original) =>
        new SingleThreadedAttribute(original);

    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage("Performance", "CA1859", Justification = "The caller must not mention the type.")]
    private static TestMethodAttribute SingleThreaded(TestMethodAttribute original) =>
        new SingleThreadedExecutorAttribute(original);

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class OrdinaryAttribute(TestClassAttribute original) : TestClassAttribute
    {
        public override TestMethodAttribute GetTestMethodAttribute(TestMethodAttribute? testMethodAttribute) =>
            Executor(original, testMethodAttribute!);
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class SingleThreadedAttribute(TestClassAttribute original) : STATestClassAttribute
    {
        public override TestMethodAttribute GetTestMethodAttribute(TestMethodAttribute? testMethodAttribute) =>
            Executor(original, testMethodAttribute!);
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class ExecutorAttribute(TestMethodAttribute original) : TestMethodAttribute
    {
        public override TestResult[] Execute(ITestMethod testMethod) => original.Execute(new MSTest3Test(testMethod));
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class SingleThreadedExecutorAttribute(TestMethodAttribute original) : STATestMethodAttribute
    {
        public override TestResult[] Execute(ITestMethod testMethod) => original.Execute(new MSTest3Test(testMethod));
    }
}
