using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>
/// Every project that the tests build. Builds are the cost, so each one covers several things. Each major version of a
/// framework gets all the shared tests once. A few tests then meet its other end, test platform and configuration.
/// </summary>
internal static class Consumers
{
    public const string TestSdk = "Microsoft.NET.Test.Sdk/18.12.0";

    private const string NUnitAdapter = "NUnit3TestAdapter/6.3.1";
    private const string SkippableFact = "Xunit.SkippableFact/1.5.85";

    private static readonly string[] Shared = ["Common", "Behaviour", "ValueTasks", "Crash"];
    private static readonly string[] Few = ["Common", "AssemblyWide", "Crash"];

    public static Consumer NUnit3 { get; } = new(nameof(NUnit3))
    {
        Package = "LeakCheck.NUnit",
        References = ["NUnit/3.14.0", "NUnit3TestAdapter/4.5.0", TestSdk],
        Sources = [.. Shared, "NUnit"],
    };

    public static Consumer NUnit4 { get; } = new(nameof(NUnit4))
    {
        Package = "LeakCheck.NUnit",
        References = ["NUnit/4.0.1", NUnitAdapter, TestSdk],
        Sources = [.. Shared, "NUnit", "NUnit4"],
    };

    /// <summary>It opts out, so that the shared tests also run in optimized frames.</summary>
    public static Consumer NUnit5 { get; } = new(nameof(NUnit5))
    {
        Package = "LeakCheck.NUnit",
        References = ["NUnit/5.0.0", NUnitAdapter, TestSdk, "coverlet.collector/10.1.1"],
        Sources = NUnit4.Sources,
        Configuration = "Release",
        Properties = ["LeakCheckKeepOptimized=true"],
    };

    public static Consumer Xunit2 { get; } = new(nameof(Xunit2))
    {
        Package = "LeakCheck.Xunit",
        References = ["xunit/2.9.3", "xunit.runner.visualstudio/3.1.4", TestSdk, SkippableFact],
        Sources = ["Common", "Behaviour", "Crash", "Xunit", "Xunit2"],
    };

    public static Consumer Xunit3 { get; } = new(nameof(Xunit3))
    {
        Package = "LeakCheck.Xunit",
        References = ["xunit.v3/3.2.2", "xunit.runner.visualstudio/3.1.5", TestSdk],
        Sources = [.. Shared, "Xunit", "XunitV3"],
        Properties = ["OutputType=Exe", "DefineConstants=XUNIT3"],
    };

    public static Consumer Xunit4 { get; } = new(nameof(Xunit4))
    {
        Package = "LeakCheck.Xunit",
        References = ["xunit.v3.mtp-off/4.0.3", "xunit.runner.visualstudio/4.0.1", TestSdk],
        Sources = Xunit3.Sources,
        Properties = ["OutputType=Exe"],
    };

    public static Consumer MSTest3 { get; } = new(nameof(MSTest3))
    {
        Package = "LeakCheck.MSTest",
        References = ["MSTest/3.6.4"],
        Sources = [.. Shared, "MSTest", "MSTest3"],
    };

    public static Consumer MSTest4 { get; } = new(nameof(MSTest4))
    {
        Package = "LeakCheck.MSTest",
        References = ["MSTest/4.5.3"],
        Sources = [.. Shared, "MSTest", "MSTest4"],
    };

    /// <summary>The warning is about a test that sets a field, as one with <c>[MustBeCollected]</c> does.</summary>
    public static Consumer TUnit { get; } = new(nameof(TUnit))
    {
        Package = "LeakCheck.TUnit",
        References = ["TUnit/1.87.0"],
        Sources = [.. Shared, "TUnit"],
        Properties = ["OutputType=Exe", "NoWarn=TUnit0018"],
    };

    public static Consumer OldestTUnit { get; } = new(nameof(OldestTUnit))
    {
        Package = "LeakCheck.TUnit",
        References = ["TUnit/1.56.0"],
        Sources = [.. Few, "TUnit"],
        Configuration = "Release",
        Properties = TUnit.Properties,
    };

    public static Consumer OldestMSTest { get; } = new(nameof(OldestMSTest))
    {
        Package = "LeakCheck.MSTest",
        References = ["MSTest.TestFramework/3.1.1", "MSTest.TestAdapter/3.1.1", TestSdk],
        Sources = [.. Few, "MSTest", "MSTest3"],
    };

    /// <summary>Its own TRX report drops every line of output that does not end as on Windows.</summary>
    public static Consumer Xunit3Platform { get; } = new(nameof(Xunit3Platform))
    {
        Package = "LeakCheck.Xunit",
        References = ["xunit.v3/3.0.0", "Microsoft.Testing.Extensions.TrxReport/1.7.2"],
        Sources = [.. Few, "XunitV3/Dialect.cs"],
        Configuration = "Release",
        Properties = [.. Xunit3.Properties, "UseMicrosoftTestingPlatformRunner=true"],
    };

    public static Consumer MSTest3Platform { get; } = new(nameof(MSTest3Platform))
    {
        Package = "LeakCheck.MSTest",
        References = ["MSTest/3.11.1"],
        Sources = [.. Few, "MSTest", "MSTest3"],
        Configuration = "Release",
        Properties = ["OutputType=Exe", "EnableMSTestRunner=true", "NoWarn=MSTEST0006"],
    };

    public static Consumer NUnitPlatform { get; } = new(nameof(NUnitPlatform))
    {
        Package = "LeakCheck.NUnit",
        References = ["NUnit/4.6.1", NUnitAdapter, "Microsoft.Testing.Extensions.TrxReport/2.4.1"],
        Sources = [.. Few, "NUnit/Dialect.cs"],
        Properties = ["OutputType=Exe", "EnableNUnitRunner=true", "GenerateAssemblyInfo=false"],
    };

    public static Consumer Xunit4Platform { get; } = new(nameof(Xunit4Platform))
    {
        Package = "LeakCheck.Xunit",
        References = ["xunit.v3/4.0.0"],
        Sources = [.. Few, "Release", "XunitV3/Dialect.cs"],
        Configuration = "Release",
        Properties = ["OutputType=Exe", "UseMicrosoftTestingPlatformRunner=true"],
    };

    public static Consumer MSTest4Platform { get; } = new(nameof(MSTest4Platform))
    {
        Package = "LeakCheck.MSTest",
        References = ["MSTest/4.0.1"],
        Sources = [.. Few, "Release", "MSTest/Dialect.cs"],
        Configuration = "Release",
        Properties = ["OutputType=Exe", "EnableMSTestRunner=true"],
    };

    public static Consumer MSTestUnhooked { get; } = new(nameof(MSTestUnhooked))
    {
        Package = "LeakCheck.MSTest",
        ExcludeAssets = "build;buildTransitive",
        References = ["MSTest/4.5.3"],
        Sources = ["Common/Shop.cs", "Unhooked", "MSTest/Dialect.cs"],
    };

    public static Consumer DotMemoryNUnit { get; } = Migrated(nameof(DotMemoryNUnit), NUnit4, "NUnit");

    public static Consumer DotMemoryXunit4 { get; } = Migrated(nameof(DotMemoryXunit4), Xunit4, "XunitV3");

    public static Consumer DotMemoryMSTest { get; } = Migrated(nameof(DotMemoryMSTest), MSTest4, "MSTest");

    public static Consumer DotMemoryXunit2 { get; } = new(nameof(DotMemoryXunit2))
    {
        Package = "LeakCheck.DotMemoryUnit",
        References = ["xunit/2.4.2", "xunit.runner.visualstudio/2.4.5", TestSdk, SkippableFact],
        Sources = ["Common/Shop.cs", "DotMemory", "Xunit2/Dialect.cs"],
    };

    /// <summary>Visual Basic and F# meet NUnit below.</summary>
    public static IReadOnlyList<Consumer> Templates { get; } =
    [
        FromTemplate("NUnit", "cs"),
        FromTemplate("Xunit", "cs"),
        FromTemplate("Xunit", "vb"),
        FromTemplate("Xunit", "fs"),
        FromTemplate("MSTest", "cs"),
        FromTemplate("MSTest", "vb"),
        FromTemplate("MSTest", "fs"),
    ];

    /// <summary>No hook supports this framework, so it must not build.</summary>
    public static Consumer DotMemoryUnhooked { get; } = new(nameof(DotMemoryUnhooked))
    {
        Package = "LeakCheck.DotMemoryUnit",
        References = ["NUnit/3.12.0", NUnitAdapter, TestSdk],
        Sources = DotMemoryNUnit.Sources,
    };

    public static Consumer CoreOnly { get; } = new(nameof(CoreOnly))
    {
        Package = "LeakCheck",
        References = ["NUnit/4.6.1", NUnitAdapter, TestSdk],
        Sources = ["Common/Shop.cs", "CoreOnly", "Crash", "NUnit/Dialect.cs"],
        Properties = ["WarningsNotAsErrors=LEAK001"],
    };

    /// <summary>Its code under test is a library that references LeakCheck too, and it asks for no symbols.</summary>
    public static Consumer Release { get; } = InRelease(nameof(Release), "LeakCheck", "Release", "NUnit/Dialect.cs");

    public static Consumer VisualBasic { get; } =
        InRelease(nameof(VisualBasic), "LeakCheck.NUnit", "Release/LocalPublisherTests.vb");

    public static Consumer FSharp { get; } =
        InRelease(nameof(FSharp), "LeakCheck.NUnit", "Release/LocalPublisherTests.fs");

    /// <summary>BenchmarkDotNet reaches it only through another project.</summary>
    public static Consumer Benchmarks { get; } = new(nameof(Benchmarks))
    {
        Package = "LeakCheck",
        References = [TestSdk],
        Projects = [Library(nameof(Benchmarks), "BenchmarkDotNet/0.15.8")],
        Sources = [],
        Configuration = "Release",
    };

    private static Consumer FromTemplate(string framework, string language) => new($"{framework} template in {language}")
    {
        Template = framework.ToLowerInvariant(),
        Package = $"LeakCheck.{framework}",
        References = [],
        Sources = [$"Templates/{framework}.{language}"],
    };

    private static Consumer InRelease(string name, string package, params string[] sources) => new(name)
    {
        Package = package,
        References = ["NUnit/4.6.1", NUnitAdapter, TestSdk],
        Projects = [Library(name)],
        Sources = sources,
        Configuration = "Release",
        Properties = ["DebugType=none", "Optimize=true"],
    };

    private static Consumer Library(string user, params string[] references) => new($"Library of {user}")
    {
        Package = "LeakCheck",
        References = references,
        Sources = ["Common/Shop.cs"],
        Properties = ["AssemblyName=Shop"],
    };

    private static Consumer Migrated(string name, Consumer like, string dialect) => new(name)
    {
        Package = "LeakCheck.DotMemoryUnit",
        References = like.References,
        Properties = like.Properties,
        Sources = ["Common/Shop.cs", "DotMemory", $"{dialect}/Dialect.cs"],
    };
}
