using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using NUnit.Framework.Interfaces;

namespace LeakCheck.Platforms.Runner;

/// <summary>
/// Writes a line for each test: its outcome, its seconds, its name and the signatures of the leaks that it met, with
/// tabs between. Most tests catch their leaks, so those are noted as they are thrown. Tests must run one at a time.
/// </summary>
internal sealed partial class OutcomeLog : ITestListener
{
    private readonly TextWriter output;
    private readonly ConcurrentQueue<string> failures = [];

    public OutcomeLog(TextWriter output)
    {
        this.output = output;
        AppDomain.CurrentDomain.FirstChanceException += (_, thrown) => Note(thrown.Exception);
    }

    public void TestStarted(ITest test) => failures.Clear();

    public void TestFinished(ITestResult result)
    {
        if (result.Test.IsSuite)
            return;

        var signatures = failures.SelectMany(text => Signature().Matches(text)).Select(match => match.Value);
        var (status, name) = (result.ResultState.Status, result.FullName.ReplaceLineEndings(" "));
        var leaks = string.Join(' ', signatures.Distinct().Order());
        output.WriteLine(FormattableString.Invariant($"{status}\t{result.Duration:0.00}\t{name}\t{leaks}"));
        if (status == TestStatus.Failed)
            output.WriteLine($"    {result.Message}\n{result.StackTrace}".ReplaceLineEndings("\n    "));
    }

    public void TestOutput(TestOutput output)
    {
        if (output.Stream == "Progress")
            this.output.Write(output.Text);
    }

    public void SendMessage(TestMessage message)
    {
    }

    [GeneratedRegex(@"(?<=^Leak )[0-9a-f]{8}\b", RegexOptions.Multiline)]
    private static partial Regex Signature();

    private void Note(Exception exception)
    {
        if (exception.GetType().FullName == "LeakCheck.LeakException")
            failures.Enqueue(exception.Message);
    }
}
