using System.Collections.Concurrent;
using System.Diagnostics;
using LeakCheck.Recording;
using LeakCheck.Sweeping;
using Xunit;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace LeakCheck.Hooks;

/// <summary>
/// Gets each message on the flow of the test that it is about. A test's result comes after its class is disposed, so
/// this is where a pass can become a failure.
/// </summary>
/// <param name="runner">Gets the messages in the end.</param>
/// <param name="bus">Carries them there on a thread of its own. Null if the runner wants them at once.</param>
/// <param name="options">The run's options.</param>
[StackTraceHidden]
internal sealed class Xunit2Sink(IMessageSink runner, MessageBus? bus, ITestFrameworkExecutionOptions options)
    : IMessageSink
{
    private readonly ConcurrentDictionary<ITest, Xunit2Test> running = new(ReferenceEqualityComparer.Instance);
    private readonly Xunit2Counts added = new();
    private volatile MessageBus? open = bus;

    public bool OnMessage(IMessageSinkMessage message)
    {
        var amended = Observe(message);
        var goesOn = open?.QueueMessage(amended) ?? runner.OnMessage(amended);
        if (message is ITestAssemblyFinished)
            Interlocked.Exchange(ref open, null)?.Dispose();
        return goesOn;
    }

    private IMessageSinkMessage Observe(IMessageSinkMessage message)
    {
        switch (message)
        {
            case ITestMethodStarting starting:
                foreach (var testCase in starting.TestCases)
                    Xunit2Test.Observe(testCase);
                break;
            case ITestStarting starting:
                running[starting.Test] = new Xunit2Test(starting.Test, RunsAlone(starting.TestCollection));
                break;
            case ITestClassConstructionStarting or IBeforeTestStarting:
                running.GetValueOrDefault(((ITestMessage)message).Test)?.Enter();
                break;
            case ITestResultMessage result:
                return running.TryGetValue(result.Test, out var test) ? Amend(result, test) : result;
            case ITestFinished finished:
                return Finish(finished);
            case ITestAssemblyStarting:
                Recorder.StartRun();
                break;
            case ITestAssemblyFinished:
                RunEnd.Announce();
                break;
        }

        return added.CountIn(message);
    }

    private ITestResultMessage Amend(ITestResultMessage result, Xunit2Test test)
    {
        var failure = test.End(passed: result is ITestPassed);
        var output = result.Output + test.Output;
        if (failure is not null)
        {
            added.Add(result.TestCase);
            return new TestFailed(result.Test, result.ExecutionTime, output, failure);
        }

        return result switch
        {
            ITestPassed => new TestPassed(result.Test, result.ExecutionTime, output),
            ITestFailed own => new TestFailed(
                own.Test,
                own.ExecutionTime,
                output,
                own.ExceptionTypes,
                own.Messages,
                own.StackTraces,
                own.ExceptionParentIndices),
            _ => result,
        };
    }

    private ITestFinished Finish(ITestFinished finished)
    {
        running.TryRemove(finished.Test, out var test);
        if (test is null)
            return finished;

        // A run that is cancelled sends no result.
        test.End(passed: false);
        return new TestFinished(finished.Test, finished.ExecutionTime, finished.Output + test.Output);
    }

    private bool RunsAlone(ITestCollection collection)
    {
        var behavior = collection.TestAssembly.Assembly.GetCustomAttributes(typeof(CollectionBehaviorAttribute));
        var definition = collection.CollectionDefinition?.GetCustomAttributes(typeof(CollectionDefinitionAttribute));
        var isSerial = options.DisableParallelization()
            ?? Sets(behavior, nameof(CollectionBehaviorAttribute.DisableTestParallelization));
        return isSerial || Sets(definition ?? [], nameof(CollectionDefinitionAttribute.DisableParallelization));
    }

    private static bool Sets(IEnumerable<IAttributeInfo> attributes, string property) =>
        attributes.Any(attribute => attribute.GetNamedArgument<bool>(property));
}
