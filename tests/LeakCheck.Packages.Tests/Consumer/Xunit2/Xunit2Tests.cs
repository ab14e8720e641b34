using System.Reflection;
using LeakCheck;
using Xunit.Abstractions;
using Xunit.Sdk;

[assembly: Xunit.TestFramework("Shop.OwnFramework", "Shop.Tests")]

namespace Shop;

/// <summary>Every test of this project runs under a framework of the user's.</summary>
public sealed class OwnFramework(IMessageSink diagnostics) : XunitTestFramework(diagnostics)
{
    public static bool Executes { get; private set; }

    protected override ITestFrameworkExecutor CreateExecutor(AssemblyName assemblyName)
    {
        Executes = true;
        return base.CreateExecutor(assemblyName);
    }
}

public sealed class Xunit2Tests(ITestOutputHelper output)
{
    // Passed
    [Fact]
    public void The_users_own_framework_still_runs_the_tests() => Assert.True(OwnFramework.Executes);

    // Passed
    // prints: the test's own line
    // prints: the vendor has a fix coming
    [Fact, DetectLeaks, KnownLeak("Settings.Changed", "the vendor has a fix coming")]
    public void A_known_leak_joins_the_tests_own_output()
    {
        output.WriteLine("the test's own line");
        Leaks.Track(new Editor());
    }

    // Passed
    [RetriedFact]
    public void A_test_whose_messages_are_held_back_still_runs() => App.Settings.Save();

    // Failed
    // says: an xUnit extension holds back its messages
    [RetriedFact, DetectLeaks]
    public void A_test_whose_messages_are_held_back_does_not_pass_unchecked() => App.Settings.Save();
}

public sealed class AsyncVoidTests
{
    [MustBeCollected]
    public Editor? Current { get; set; }

#pragma warning disable xUnit1048 // Only xUnit 2 runs such a test.
    // Passed, Failed
    // says: `Current` (Editor) is still alive
    [Theory, InlineData(false), InlineData(true)]
    public async void A_member_is_read_when_an_async_void_test_has_finished(bool leak)
    {
        await Task.Delay(10);
        Current = leak ? new Editor() : new Editor().Close();
    }
}

/// <summary>Reports a test only when it has ended, as an attribute that may run it again has to.</summary>
[XunitTestCaseDiscoverer("Shop.RetriedDiscoverer", "Shop.Tests")]
public sealed class RetriedFactAttribute : FactAttribute;

public sealed class RetriedDiscoverer(IMessageSink diagnostics) : IXunitTestCaseDiscoverer
{
    public IEnumerable<IXunitTestCase> Discover(
        ITestFrameworkDiscoveryOptions options, ITestMethod method, IAttributeInfo fact) =>
        [new RetriedCase(diagnostics, method)];
}

public sealed class RetriedCase : XunitTestCase
{
    [Obsolete("For the deserializer.")]
    public RetriedCase()
    {
    }

    public RetriedCase(IMessageSink diagnostics, ITestMethod method)
        : base(diagnostics, TestMethodDisplay.ClassAndMethod, TestMethodDisplayOptions.None, method)
    {
    }

    public override async Task<RunSummary> RunAsync(
        IMessageSink diagnostics,
        IMessageBus bus,
        object[] arguments,
        ExceptionAggregator aggregator,
        CancellationTokenSource cancellation)
    {
        using var held = new HeldMessages(bus);
        return await base.RunAsync(diagnostics, held, arguments, aggregator, cancellation);
    }

    private sealed class HeldMessages(IMessageBus bus) : List<IMessageSinkMessage>, IMessageBus
    {
        public bool QueueMessage(IMessageSinkMessage message)
        {
            Add(message);
            return true;
        }

        public void Dispose() => ForEach(message => bus.QueueMessage(message));
    }
}
