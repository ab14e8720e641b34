using System.Collections.Concurrent;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace LeakCheck.Hooks;

/// <summary>The tests that xUnit counted as passed and LeakCheck failed. A runner exits by those counts.</summary>
internal sealed class Xunit2Counts
{
    private readonly ConcurrentQueue<ITestCase> failed = new();

    public void Add(ITestCase testCase) => failed.Enqueue(testCase);

    /// <summary>Returns the message with its count of failures corrected, if it has one.</summary>
    public IMessageSinkMessage CountIn(IMessageSinkMessage message)
    {
        if (failed.IsEmpty || message is not (IFinishedMessage end and IExecutionMessage { TestCases: var cases }))
            return message;

        var (time, run, skipped) = (end.ExecutionTime, end.TestsRun, end.TestsSkipped);
        var failures = end.TestsFailed + failed.Count(cases.ToHashSet().Contains);
        return message switch
        {
            ITestCaseFinished of => new TestCaseFinished(of.TestCase, time, run, failures, skipped),
            ITestMethodFinished of => new TestMethodFinished(cases, of.TestMethod, time, run, failures, skipped),
            ITestClassFinished of => new TestClassFinished(cases, of.TestClass, time, run, failures, skipped),
            ITestCollectionFinished of =>
                new TestCollectionFinished(cases, of.TestCollection, time, run, failures, skipped),
            ITestAssemblyFinished of => new TestAssemblyFinished(cases, of.TestAssembly, time, run, failures, skipped),
            _ => message,
        };
    }
}
