using System.Collections.Concurrent;
using Xunit.Sdk;
using Xunit.v3;

namespace LeakCheck.Hooks;

/// <summary>The tests that xUnit counted as passed and LeakCheck failed. A runner exits by those counts.</summary>
internal sealed class Xunit3Counts
{
    private readonly ConcurrentQueue<ITestMessage> failed = new();

    public void Add(ITestMessage result) => failed.Enqueue(result);

    /// <summary>Corrects the message's count of failures, if it has one.</summary>
    public void CountIn(IMessageSinkMessage message)
    {
        switch (message)
        {
            case TestCaseFinished end:
                end.TestsFailed += failed.Count(test => test.TestCaseUniqueID == end.TestCaseUniqueID);
                break;
            case TestMethodFinished end:
                end.TestsFailed += failed.Count(test => test.TestMethodUniqueID == end.TestMethodUniqueID);
                break;
            case TestClassFinished end:
                end.TestsFailed += failed.Count(test => test.TestClassUniqueID == end.TestClassUniqueID);
                break;
            case TestCollectionFinished end:
                end.TestsFailed += failed.Count(test => test.TestCollectionUniqueID == end.TestCollectionUniqueID);
                break;
            case TestAssemblyFinished end:
                end.TestsFailed += failed.Count;
                break;
        }
    }
}
