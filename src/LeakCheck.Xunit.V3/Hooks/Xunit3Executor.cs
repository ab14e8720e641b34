using Xunit.Internal;
using Xunit.Sdk;
using Xunit.v3;

namespace LeakCheck.Hooks;

/// <summary>
/// Runs the tests as the framework would, but has it send each message straight to a <see cref="Xunit3Sink"/>. That
/// works for any framework and any kind of test case, and replaces none of their runners.
/// </summary>
internal sealed class Xunit3Executor(ITestFrameworkExecutor inner) : ITestFrameworkExecutor
{
    private const string SynchronousOption = "xunit.execution.SynchronousMessageReporting";

    public async ValueTask RunTestCases(
        IReadOnlyCollection<ITestCase> testCases,
        IMessageSink executionMessageSink,
        ITestFrameworkExecutionOptions executionOptions,
        CancellationToken? cancellationToken = null)
    {
        // The runner still gets its messages on the bus that it asked for.
        var stopsOnFailure = executionOptions.StopOnTestFailOrDefault();
        using IMessageBus bus = executionOptions.SynchronousMessageReportingOrDefault()
            ? new SynchronousMessageBus(executionMessageSink, stopsOnFailure)
            : new MessageBus(executionMessageSink, stopsOnFailure);
        var sink = new Xunit3Sink(bus, executionOptions);
        await inner.RunTestCases(testCases, sink, new Synchronous(executionOptions), cancellationToken);
    }

    private sealed class Synchronous(ITestFrameworkExecutionOptions options) : ITestFrameworkExecutionOptions
    {
        public TValue? GetValue<TValue>(string name) =>
            name == SynchronousOption ? (TValue)(object)true : options.GetValue<TValue>(name);

        public void SetValue<TValue>(string name, TValue value) => options.SetValue(name, value);

        public string ToJson() => options.ToJson();
    }
}
