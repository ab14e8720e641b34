using System.IO.Compression;
using System.Xml.Linq;
using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

internal sealed class PackageTests
{
    private static readonly string[] Hooks = ["LeakCheck.NUnit", "LeakCheck.Xunit", "LeakCheck.MSTest"];
    private static readonly string[] Libraries = ["LeakCheck", "LeakCheck.Spies", .. Hooks];

    private static IEnumerable<TestCaseData> Frameworks =>
        [new(Consumers.NUnit4, "NUnit"), new(Consumers.Xunit, "xunit.v3.extensibility.core"), new(Consumers.MSTest, "MSTest.TestFramework")];

    [TestCaseSource(nameof(Frameworks))]
    public void A_hook_package_brings_only_the_core_and_its_framework(Consumer consumer, string framework) =>
        Assert.That(consumer.Installed(consumer.Package).Dependencies, Is.EquivalentTo(new[] { "LeakCheck", framework }));

    [Test]
    public void The_core_brings_no_package_and_one_assembly()
    {
        var (dependencies, assemblies) = Consumers.NUnit4.Installed("LeakCheck");

        Assert.That(dependencies, Is.Empty);
        Assert.That(assemblies, Is.EqualTo(new[] { "LeakCheck.dll" }));
    }

    [TestCaseSource(nameof(Hooks))]
    public void A_hook_package_needs_exactly_its_own_version_of_the_core(string id)
    {
        using var package = Open(id, "nupkg");
        var core = XDocument.Load(package.GetEntry($"{id}.nuspec")!.Open()).Descendants().Where(element => element.Attribute("id")?.Value == "LeakCheck");

        Assert.That(core.Select(element => element.Attribute("version")!.Value), Has.Exactly(2).Items.And.All.EqualTo($"[{Workspace.Shared.Version}]"));
    }

    [TestCaseSource(nameof(Libraries))]
    public void A_package_has_a_readme_and_documented_assemblies_with_symbols_for_both_runtimes(string id)
    {
        string[] assemblies = [$"lib/net8.0/{id}", $"lib/net10.0/{id}"];

        Assert.That(Files(id, "nupkg"), Is.SupersetOf(assemblies.SelectMany(assembly => new[] { $"{assembly}.dll", $"{assembly}.xml", "README.md" }).Distinct()));
        Assert.That(Files(id, "snupkg"), Is.SupersetOf(assemblies.Select(assembly => $"{assembly}.pdb")));
    }

    [Test]
    public void The_inspector_travels_in_its_own_folder_without_the_libraries_that_go_online()
    {
        var files = Files("LeakCheck", "nupkg");

        Assert.That(files, Does.Contain("inspector/LeakCheck.Inspector.dll").And.Contain("inspector/Microsoft.Diagnostics.Runtime.dll"));
        Assert.That(files, Has.None.Contains("Azure").And.None.Contains("Identity"));
    }

    [Test]
    public void The_build_warns_of_an_attribute_that_no_hook_would_act_on() =>
        Assert.That(Consumers.CoreOnly.BuildOutput, Does.Contain("LEAK001: [MustBeCollected] checks nothing").And.Not.Contain("[DetectLeaks] checks nothing"));

    [TestCaseSource(nameof(Frameworks))]
    public void With_a_hook_package_the_build_does_not_warn(Consumer consumer, string _) => Assert.That(consumer.BuildOutput, Does.Not.Contain("LEAK001"));

    [TestCase("LeakCheck.MSTest", "MSTest/3.11.1", "needs MSTest 4.0.1 or later")]
    [TestCase("LeakCheck.Xunit", "xunit.v3/3.2.2", "needs the xunit.v3 packages, version 4.0 or later")]
    public void The_build_refuses_a_framework_too_old_for_the_hook(string package, string framework, string message)
    {
        var consumer = new Consumer($"Too old for {package}")
        {
            Package = package,
            References = [framework],
            Sources = [],
            Properties = ["OutputType=Exe", "NoWarn=NU1608"],
        };

        Assert.That(() => consumer.BuildOutput, Throws.InvalidOperationException.With.Message.Contains($"error LEAK003: {package} {message}"));
    }

    private static ZipArchive Open(string id, string extension) =>
        ZipFile.OpenRead(Path.Combine(Workspace.Shared.Feed, $"{id}.{Workspace.Shared.Version}.{extension}"));

    private static List<string> Files(string id, string extension)
    {
        using var package = Open(id, extension);
        return [.. package.Entries.Select(entry => entry.FullName)];
    }
}
