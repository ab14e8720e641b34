using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace LeakCheck.DotMemoryUnit;

/// <summary>
/// Applies a test's attributes under a test framework that LeakCheck has no hook for. One test runs at a time.
/// </summary>
public static class DotMemoryUnitController
{
    private static readonly Stack<AssertTrafficAttribute> Limits = [];
    private static bool failed;

    /// <summary>The test between <see cref="TestStart(MethodBase)"/> and <see cref="TestEnd"/>.</summary>
    internal static MethodBase? Method { get; private set; }

    /// <summary>Starts the calling method as a test.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    [System.Security.DynamicSecurityMethod]
    public static void TestStart() => TestStart(TestSettings.AsWritten(new StackFrame(1).GetMethod()!));

    /// <summary>Starts a test, and forgets any that was not ended.</summary>
    public static void TestStart(MethodBase testMethod)
    {
        ArgumentNullException.ThrowIfNull(testMethod);
        EndLimits(passed: false);
        (Method, failed) = (testMethod, false);
        var ofClass = testMethod.DeclaringType?.GetCustomAttributes<AssertTrafficAttribute>() ?? [];
        var limits = testMethod.GetCustomAttributes<AssertTrafficAttribute>().Concat(ofClass).ToList();
        Limits.EnsureCapacity(limits.Count);
        foreach (var limit in limits)
        {
            limit.Begin();
            Limits.Push(limit);
        }
    }

    /// <summary>Notes that the test has failed, so that <see cref="TestEnd"/> adds no failure of its own.</summary>
    /// <param name="onMemoryAssert">Ignored: it only chooses whether dotMemory Unit saves a workspace.</param>
    public static void TestFailed(bool onMemoryAssert = true) => failed = true;

    /// <summary>Ends the test and checks its <see cref="AssertTrafficAttribute"/>s.</summary>
    /// <exception cref="DotMemoryUnitException">No test was started.</exception>
    public static void TestEnd()
    {
        if (Method is null)
            throw new DotMemoryUnitException("TestEnd was called with no test running. Call TestStart first.");

        Method = null;
        try
        {
            EndLimits(!failed);
        }
        finally
        {
            EndLimits(passed: false);
        }
    }

    private static void EndLimits(bool passed)
    {
        while (Limits.TryPop(out var limit))
            limit.End(passed, overlapped: false);
    }
}

/// <summary>Where this package's messages go.</summary>
public static class DotMemoryUnitTestOutput
{
    private static readonly AsyncLocal<Action<string>?> Output = new();

    /// <summary>Sends the calling test's messages to <paramref name="writeLine"/> instead of the console.</summary>
    public static void SetOutputMethod(Action<string>? writeLine) => Output.Value = writeLine;

    internal static void Write(string line) => (Output.Value ?? Console.WriteLine)(line);
}

/// <summary>
/// An attribute or the controller is misused. A heap that cannot be read is an <see cref="InspectionException"/>.
/// </summary>
public class DotMemoryUnitException : Exception
{
    /// <summary>Creates one that says what to change.</summary>
    public DotMemoryUnitException(string message)
        : base(message)
    {
    }
}
