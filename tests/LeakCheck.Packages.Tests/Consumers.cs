using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>
/// Every project that the tests build. Builds are the cost, so each one covers several things: between them, every
/// framework meets its oldest supported and its newest version, both configurations and both test platforms.
/// </summary>
internal static class Consumers
{
    private const string TestSdk = "Microsoft.NET.Test.Sdk/18.12.0";
    private const string NUnitAdapter = "NUnit3TestAdapter/6.3.1";

    public static Consumer NUnit4 { get; } = new(nameof(NUnit4))
    {
        Package = "LeakCheck.NUnit",
        References = ["NUnit/4.0.1", NUnitAdapter, TestSdk],
        Sources = ["Common", "Behaviour", "NUnit"],
    };

    public static Consumer NUnit5 { get; } = new(nameof(NUnit5))
    {
        Package = "LeakCheck.NUnit",
        References = ["NUnit/5.0.0", NUnitAdapter, TestSdk, "coverlet.collector/10.1.1"],
        Sources = ["Common", "Behaviour", "NUnit"],
        Configuration = "Release",
    };

    public static Consumer Xunit { get; } = new(nameof(Xunit))
    {
        Package = "LeakCheck.Xunit",
        References = ["xunit.v3.mtp-off/4.0.3", "xunit.runner.visualstudio/4.0.1", TestSdk],
        Sources = ["Common", "Behaviour", "Xunit"],
        Properties = ["OutputType=Exe"],
    };

    public static Consumer MSTest { get; } = new(nameof(MSTest))
    {
        Package = "LeakCheck.MSTest",
        References = ["MSTest/4.5.3"],
        Sources = ["Common", "Behaviour", "MSTest"],
    };

    public static Consumer NUnitPlatform { get; } = new(nameof(NUnitPlatform))
    {
        Package = "LeakCheck.NUnit",
        References = ["NUnit/4.6.1", NUnitAdapter, "Microsoft.Testing.Extensions.TrxReport/2.4.1"],
        Sources = ["Common", "AssemblyWide", "NUnit/Dialect.cs"],
        Properties = ["OutputType=Exe", "EnableNUnitRunner=true", "GenerateAssemblyInfo=false"],
    };

    public static Consumer XunitPlatform { get; } = new(nameof(XunitPlatform))
    {
        Package = "LeakCheck.Xunit",
        References = ["xunit.v3/4.0.0"],
        Sources = ["Common", "AssemblyWide", "Xunit/Dialect.cs"],
        Configuration = "Release",
        Properties = ["OutputType=Exe", "UseMicrosoftTestingPlatformRunner=true"],
    };

    public static Consumer MSTestPlatform { get; } = new(nameof(MSTestPlatform))
    {
        Package = "LeakCheck.MSTest",
        References = ["MSTest/4.0.1"],
        Sources = ["Common", "AssemblyWide", "MSTest/Dialect.cs"],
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

    public static Consumer DotMemoryXunit { get; } = Migrated(nameof(DotMemoryXunit), Xunit, "Xunit");

    public static Consumer DotMemoryMSTest { get; } = Migrated(nameof(DotMemoryMSTest), MSTest, "MSTest");

    /// <summary>No hook supports this framework, so it must not build.</summary>
    public static Consumer DotMemoryNUnit3 { get; } = new(nameof(DotMemoryNUnit3))
    {
        Package = "LeakCheck.DotMemoryUnit",
        References = ["NUnit/3.14.0", NUnitAdapter, TestSdk],
        Sources = DotMemoryNUnit.Sources,
    };

    public static Consumer CoreOnly { get; } = new(nameof(CoreOnly))
    {
        Package = "LeakCheck",
        References = ["NUnit/4.6.1", NUnitAdapter, TestSdk],
        Sources = ["Common/Shop.cs", "CoreOnly", "NUnit/Dialect.cs"],
        Properties = ["WarningsNotAsErrors=LEAK001"],
    };

    private static Consumer Migrated(string name, Consumer like, string dialect) => new(name)
    {
        Package = "LeakCheck.DotMemoryUnit",
        References = like.References,
        Properties = like.Properties,
        Sources = ["Common/Shop.cs", "DotMemory", $"{dialect}/Dialect.cs"],
    };
}
