using Xunit.Abstractions;
using Xunit.Sdk;

namespace LeakCheck.Hooks;

/// <summary>
/// Runs the tests as the framework would, but has it send each message straight to a <see cref="Xunit2Sink"/>. That
/// works for any framework and any kind of test case, and replaces none of their runners.
/// </summary>
internal sealed class Xunit2Executor(ITestFrameworkExecutor inner) : ITestFrameworkExecutor
{
    private const string SynchronousOption = "xunit.execution.SynchronousMessageReporting";

    public ITestCase Deserialize(string value) => inner.Deserialize(value);

    public void RunAll(
        IMessageSink executionMessageSink,
        ITestFrameworkDiscoveryOptions discoveryOptions,
        ITestFrameworkExecutionOptions executionOptions) =>
        inner.RunAll(Hook(executionMessageSink, executionOptions), discoveryOptions, new Synchronous(executionOptions));

    public void RunTests(
        IEnumerable<ITestCase> testCases,
        IMessageSink executionMessageSink,
        ITestFrameworkExecutionOptions executionOptions) =>
        inner.RunTests(testCases, Hook(executionMessageSink, executionOptions), new Synchronous(executionOptions));

    public void Dispose() => inner.Dispose();

    /// <summary>The runner still gets its messages on the bus that it asked for.</summary>
    private static Xunit2Sink Hook(IMessageSink runner, ITestFrameworkExecutionOptions options)
    {
        var isSynchronous = options.SynchronousMessageReportingOrDefault();
        var bus = isSynchronous ? null : new MessageBus(runner, options.StopOnTestFailOrDefault());
        return new Xunit2Sink(runner, bus, options);
    }

    private sealed class Synchronous(ITestFrameworkExecutionOptions options)
        : ITestFrameworkExecutionOptions
    {
        public TValue GetValue<TValue>(string name) =>
            name == SynchronousOption ? (TValue)(object)true : options.GetValue<TValue>(name);

        public void SetValue<TValue>(string name, TValue value) => options.SetValue(name, value);
    }
}
