using System.Collections.Concurrent;
using System.Diagnostics;
using LeakCheck.Recording;
using LeakCheck.Sweeping;
using Xunit;
using Xunit.Sdk;
using Xunit.v3;

namespace LeakCheck.Hooks;

/// <summary>
/// Gets each message on the flow of the test that it is about. A test's result comes after its class is disposed, so
/// this is where a pass can become a failure.
/// </summary>
[StackTraceHidden]
internal sealed class Xunit3Sink(IMessageBus runner, ITestFrameworkExecutionOptions options) : IMessageSink
{
    private readonly ConcurrentDictionary<string, AmendedTest> running = new();
    private readonly Xunit3Counts added = new();

    public bool OnMessage(IMessageSinkMessage message) => runner.QueueMessage(Observe(message));

    private IMessageSinkMessage Observe(IMessageSinkMessage message)
    {
        switch (message)
        {
            case ITestStarting starting:
                Start(starting.TestUniqueID);
                break;
            case ITestFinished finished:
                // A run that is cancelled sends no result.
                running.TryRemove(finished.TestUniqueID, out var cancelled);
                cancelled?.End(passed: false);
                break;
            case ITestResultMessage result:
                running.TryRemove(result.TestUniqueID, out var test);
                return test is null ? result : Amend(result, test);
            case ITestAssemblyStarting:
                Recorder.StartRun();
                added.CountIn(message);
                break;
            case ITestAssemblyFinished:
                RunEnd.Announce(Tell);
                added.CountIn(message);
                break;
            default:
                added.CountIn(message);
                break;
        }

        return message;
    }

    /// <summary>Under VSTest the tests have a process of their own, whose output and exit code nobody reads.</summary>
    private bool Tell(Exception failure)
    {
        runner.QueueMessage(ErrorMessage.FromException(failure));
        return true;
    }

    /// <summary>A message that was held back comes when its test is no longer xUnit's current one.</summary>
    private void Start(string id)
    {
        if (TestContext.Current.Test is IXunitTest test && test.UniqueID == id)
            running[id] = Xunit3Tests.Start(test, RunsAlone(test.TestMethod.TestClass.TestCollection));
    }

    private ITestResultMessage Amend(ITestResultMessage result, AmendedTest test)
    {
        var failure = test.End(passed: result is ITestPassed);
        if (result is TestResultMessage editable)
            editable.Output += test.Output;
        if (failure is null)
            return result;

        added.Add(result);
        return TestFailed.FromException(
            failure,
            result.AssemblyUniqueID,
            result.TestCollectionUniqueID,
            result.TestClassUniqueID,
            result.TestMethodUniqueID,
            result.TestCaseUniqueID,
            result.TestUniqueID,
            result.ExecutionTime,
            result.Output,
            result.Warnings);
    }

    private bool RunsAlone(IXunitTestCollection collection)
    {
        var isSerial = options.DisableParallelization()
            ?? collection.TestAssembly.CollectionBehavior is { DisableTestParallelization: true };
        return isSerial || collection.DisableParallelization;
    }
}
