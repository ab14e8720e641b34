using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Text;
using LeakCheck.Context;
using LeakCheck.Tracking;

namespace LeakCheck.Hooks;

/// <summary>
/// A <see cref="TestLifetime"/> for a hook that cannot throw or print as the test starts and ends, and amends the
/// framework's result instead.
/// </summary>
[StackTraceHidden]
internal sealed class AmendedTest
{
    private readonly StringBuilder output = new();
    private readonly TestLifetime? lifetime;
    private readonly ExceptionDispatchInfo? misuse;

    public AmendedTest(string name, Func<TestPlan> plan, bool runsAlone)
    {
        try
        {
            lifetime = new TestLifetime(name, plan(), runsAlone, Report);
        }
        catch (Exception exception)
        {
            misuse = ExceptionDispatchInfo.Capture(exception);
        }
    }

    /// <summary>Null when the test's attributes are misused.</summary>
    public RunningTest? Test => lifetime?.Test;

    public bool MayCheck => lifetime is { MayCheck: true };

    public bool HasEnded { get; private set; }

    /// <summary>What belongs in the test's output.</summary>
    public string Output
    {
        get
        {
            lock (output)
                return output.ToString();
        }
    }

    public void BeforeMethod(object? fixture)
    {
        misuse?.Throw();
        lifetime?.BeforeMethod(fixture);
    }

    public void AfterMethod(bool passed) => lifetime?.AfterMethod(passed);

    /// <summary>
    /// Returns what turns a passed test into a failure, or null if its result stands. Only the first call to this or to
    /// <see cref="EndAsync"/> does anything.
    /// </summary>
    public Exception? End(bool passed)
    {
        if (HasEnded)
            return null;

        HasEnded = true;
        try
        {
            lifetime?.End(passed);
            return passed ? misuse?.SourceException : null;
        }
        catch (Exception exception)
        {
            return Shown(exception);
        }
    }

    /// <inheritdoc cref="End"/>
    public async Task<Exception?> EndAsync(bool passed)
    {
        if (HasEnded || lifetime is null)
            return End(passed);

        HasEnded = true;
        try
        {
            await lifetime.EndAsync(passed).ConfigureAwait(false);
            return null;
        }
        catch (Exception exception)
        {
            return Shown(exception);
        }
    }

    private static Exception Shown(Exception exception) => (exception as LeakException)?.WithoutStack() ?? exception;

    private void Report(string text)
    {
        lock (output)
            output.AppendLine(text);
    }
}
