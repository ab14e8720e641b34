using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

internal sealed class AnalyzerPackageTests
{
    private static readonly Consumer Product = new(nameof(Product))
    {
        Package = "LeakCheck.Analyzers",
        References = [],
        Sources = ["Analyzed/Banner.cs"],
        Properties = ["WarningsNotAsErrors=LEAK101"],

        // As `dotnet add package` installs a development dependency.
        ExcludeAssets = "compile",
    };

    private static readonly Consumer Checks = new(nameof(Checks))
    {
        Package = "LeakCheck.NUnit",
        References = ["NUnit/4.6.1"],
        Sources = ["Common/Shop.cs", "Analyzed/Vacuous.cs"],
        Properties = ["WarningsNotAsErrors=LEAK201"],
    };

    [Test]
    public void The_analyzer_package_warns_in_a_build() =>
        Assert.That(Product.BuildOutput, Does.Contain("warning LEAK101: 'Console.CancelKeyPress' is static"));

    [Test]
    public void The_analyzer_package_adds_nothing_to_the_output()
    {
        _ = Product.BuildOutput;
        var output = Directory.GetFiles(Path.Combine(Workspace.Shared.Folder, Product.Name, "bin"), "*", SearchOption.AllDirectories);

        Assert.That(output.Select(Path.GetFileName), Is.EquivalentTo(["Shop.Tests.dll", "Shop.Tests.pdb", "Shop.Tests.deps.json"]));
        Assert.That(File.ReadAllText(output.Single(file => file.EndsWith(".dll", StringComparison.Ordinal))), Does.Not.Contain("LeakCheck"));
        Assert.That(File.ReadAllText(output.Single(file => file.EndsWith(".json", StringComparison.Ordinal))), Does.Not.Contain("LeakCheck"));
    }

    [Test]
    public void A_hook_package_brings_the_rules_for_tests() =>
        Assert.That(Checks.BuildOutput, Does.Contain("warning LEAK201: Nothing holds 'new Settings()'"));
}
