using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>One way to run some of a consumer's tests. It happens once, when first needed.</summary>
internal sealed class Run(string name, string[] sources, Func<TestRun> run)
{
    private readonly Lazy<TestRun> result = new(run);

    public string Name => name;

    public IEnumerable<Expectation> Expectations => Expectation.In(sources);

    public TestRun Result => result.Value;
}

/// <summary>Every run that the tests make.</summary>
internal static class Runs
{
    private const string FirstTestsOnly = "FullyQualifiedName~FirstTests";

    public static Run UnderCoverlet { get; } = new("NUnit5 under coverlet", ["Common"], () => Consumers.NUnit5.DotnetTest(
        "--filter", FirstTestsOnly, "--collect", "XPlat Code Coverage;IncludeTestAssembly=true"));

    public static IReadOnlyList<Run> All { get; } =
    [
        Plain(Consumers.NUnit4),
        Plain(Consumers.NUnit5),
        Plain(Consumers.Xunit),
        Plain(Consumers.MSTest),
        Plain(Consumers.MSTestUnhooked),
        Plain(Consumers.CoreOnly),
        Plain(Consumers.DotMemoryNUnit),
        Plain(Consumers.DotMemoryXunit),
        Plain(Consumers.DotMemoryMSTest),
        Executable(Consumers.NUnitPlatform, "--report-trx"),
        Executable(Consumers.XunitPlatform, "--report-xunit-trx"),
        Executable(Consumers.MSTestPlatform, "--report-trx"),
        new("NUnit5 from published output", ["Common"], () => Consumers.NUnit5.PublishAndTest("--filter", FirstTestsOnly)),
        UnderCoverlet,
    ];

    private static Run Plain(Consumer consumer) => new(consumer.Name, consumer.Sources, () => consumer.DotnetTest());

    private static Run Executable(Consumer consumer, string trxOption) => new(consumer.Name, consumer.Sources, () => consumer.Execute(trxOption));
}
