using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>One way to run some of a consumer's tests. It happens once, when first needed.</summary>
internal sealed class Run(string name, string[] sources, Func<TestRun> run)
{
    private readonly Lazy<TestRun> result = new(run);

    public string Name => name;

    public IEnumerable<Expectation> Expectations => Expectation.In(sources);

    public TestRun Result => result.Value;

    public override string ToString() => name;
}

/// <summary>Every run that the tests make.</summary>
internal static class Runs
{
    private const string FirstTestsOnly = "FullyQualifiedName~FirstTests";

    public static Run UnderCoverlet { get; } = new("NUnit5 under coverlet", ["Common"], () => Consumers.NUnit5.DotnetTest(
        "--filter", FirstTestsOnly, "--collect", "XPlat Code Coverage;IncludeTestAssembly=true"));

    public static IReadOnlyList<Run> WithAllSharedTests { get; } =
    [
        Plain(Consumers.NUnit3),
        Plain(Consumers.NUnit4),
        Plain(Consumers.NUnit5),
        Plain(Consumers.Xunit2),
        Plain(Consumers.Xunit3),
        Plain(Consumers.Xunit4),
        Plain(Consumers.MSTest3),
        Plain(Consumers.MSTest4),
        Executable(Consumers.TUnit, "--report-trx"),
    ];

    public static IReadOnlyList<Run> All { get; } =
    [
        .. WithAllSharedTests,
        .. UiConsumers.All.Select(Plain),
        .. Consumers.Templates.Select(Plain),
        Plain(Consumers.OldestMSTest),
        Plain(Consumers.MSTestUnhooked),
        Plain(Consumers.CoreOnly),
        Plain(Consumers.DotMemoryNUnit),
        Plain(Consumers.DotMemoryXunit2),
        Plain(Consumers.DotMemoryXunit4),
        Plain(Consumers.DotMemoryMSTest),
        Plain(Consumers.Release),
        WithoutTiers(Consumers.Release),
        WithoutTiers(Consumers.VisualBasic),
        WithoutTiers(Consumers.FSharp),
        Executable(Consumers.NUnitPlatform, "--report-trx"),
        Executable(Consumers.Xunit3Platform, "--report-trx"),
        Executable(Consumers.Xunit4Platform, "--report-xunit-trx"),
        Executable(Consumers.MSTest3Platform, "--report-trx"),
        Executable(Consumers.MSTest4Platform, "--report-trx"),
        Executable(Consumers.OldestTUnit, "--report-trx"),
        new("NUnit5 from published output", ["Common"], () => Consumers.NUnit5.PublishAndTest("--filter", FirstTestsOnly)),
        UnderCoverlet,
    ];

    private static Run Plain(Consumer consumer) => new(consumer.Name, consumer.Sources, () => consumer.DotnetTest());

    private static Run WithoutTiers(Consumer consumer) => new(
        $"{consumer.Name} with tiered compilation off",
        consumer.Sources,
        () => consumer.DotnetTest("--environment", "DOTNET_TieredCompilation=0"));

    private static Run Executable(Consumer consumer, string trxOption) => new(consumer.Name, consumer.Sources, () => consumer.Execute(trxOption));
}
