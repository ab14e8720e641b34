using System.Reflection;
using System.Text;
using NUnit;
using NUnit.Framework.Api;

namespace LeakCheck.Platforms.Runner;

internal static class TestRun
{
    /// <summary>Runs a <see cref="Selection"/> of tests, one at a time, and returns an exit code.</summary>
    public static int Run(Assembly tests, string[] terms)
    {
        // The log is UTF-8 whatever the console's code page is, and the tests expect the drawn form of a trace.
        Environment.SetEnvironmentVariable("LEAKCHECK_TEXT", "unicode");
        using var output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false)) { AutoFlush = true };

        var runner = new NUnitTestAssemblyRunner(new DefaultTestAssemblyBuilder());
        runner.Load(tests, new Dictionary<string, object>
        {
            // Otherwise the log hears of a test on another thread, later than of its leaks.
            [FrameworkPackageSettings.SynchronousEvents] = true,
            [FrameworkPackageSettings.NumberOfTestWorkers] = 0,
            [FrameworkPackageSettings.RunOnMainThread] = Thread.CurrentThread.GetApartmentState() == ApartmentState.STA,
        });
        var result = runner.Run(new OutcomeLog(output), new Selection(terms));
        output.WriteLine($"{result.PassCount} passed, {result.FailCount} failed");
        return result is { FailCount: 0, PassCount: > 0 } ? 0 : 1;
    }
}
