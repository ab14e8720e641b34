using System.IO.Compression;
using System.Reflection.PortableExecutable;
using System.Xml.Linq;
using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

internal sealed class PackageTests
{
    private static readonly string[] Hooks = ["LeakCheck.NUnit", "LeakCheck.Xunit", "LeakCheck.MSTest", "LeakCheck.TUnit"];
    private static readonly string[] Libraries = ["LeakCheck", "LeakCheck.Spies", .. Hooks];

    private static Consumer[] Frameworks => [Consumers.NUnit3, Consumers.Xunit2, Consumers.MSTest3, Consumers.TUnit];

    [TestCaseSource(nameof(Frameworks))]
    public void A_hook_package_brings_only_the_core_and_so_upgrades_no_framework(Consumer consumer) =>
        Assert.That(consumer.Installed(consumer.Package).Dependencies, Is.EqualTo(["LeakCheck"]));

    [TestCaseSource(typeof(Consumers), nameof(Consumers.Templates))]
    public void A_template_builds_without_a_warning(Consumer consumer) =>
        Assert.That(consumer.BuildOutput, Does.Not.Match(@": warning (?!NU)"));

    [Test]
    public void Coverage_is_still_measured()
    {
        var folder = Runs.UnderCoverlet.Result.Folder;
        var report = Directory.EnumerateFiles(folder, "coverage.cobertura.xml", SearchOption.AllDirectories).First();

        Assert.That(File.ReadAllText(report), Does.Match(@"<class name=""Shop\.Editor""[^>]* line-rate=""(1|0\.\d+)"""));
    }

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
    public void The_precompiled_copies_reach_the_folder_of_the_tests([Values("linux-x64", "win-x64")] string platform)
    {
        _ = Consumers.NUnit4.BuildOutput;
        var folder = Directory.GetDirectories(Consumers.NUnit4.Folder, "leakcheck-inspector", SearchOption.AllDirectories)[0];

        Assert.That(IsPrecompiled(Path.Combine(folder, platform, "LeakCheck.Analysis.dll")));
        Assert.That(IsPrecompiled(Path.Combine(folder, "LeakCheck.Analysis.dll")), Is.False);

        static bool IsPrecompiled(string assembly)
        {
            using var image = new PEReader(File.OpenRead(assembly));
            return image.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size > 0;
        }
    }

    [Test]
    public void The_build_warns_of_an_attribute_that_no_hook_would_act_on() =>
        Assert.That(Consumers.CoreOnly.BuildOutput, Does.Contain("LEAK001: [MustBeCollected] checks nothing").And.Not.Contain("[DetectLeaks] checks nothing"));

    [TestCaseSource(nameof(Frameworks))]
    public void With_a_hook_package_the_build_does_not_warn(Consumer consumer) =>
        Assert.That(consumer.BuildOutput, Does.Not.Contain("LEAK001"));

    [TestCase("LeakCheck.Xunit", "xunit.v3/2.0.3", "xunit.v3.extensibility.core 2.0.3. Update it to 3.0.0 or later")]
    [TestCase("LeakCheck.MSTest", "MSTest.TestFramework/2.2.10", "TestFramework 2.2.10. Update it to 3.0.0 or later")]
    [TestCase("LeakCheck.MSTest", "MSTest.TestFramework/3.6.4 MSTest.TestAdapter/2.2.10", "MSTest.TestAdapter 3")]
    public void The_build_refuses_a_framework_too_old_for_the_hook(string package, string references, string message)
    {
        var consumer = new Consumer($"Too old {TestContext.CurrentContext.Test.ID}")
        {
            Package = package,
            References = references.Split(' '),
            Sources = [],
            Properties = ["OutputType=Exe"],
        };

        var failure = Assert.Throws<InvalidOperationException>(() => _ = consumer.BuildOutput);
        Assert.That(failure.Message, Does.Contain("error LEAK003").And.Contain(message));
    }

    private static ZipArchive Open(string id, string extension) =>
        ZipFile.OpenRead(Path.Combine(Workspace.Shared.Feed, $"{id}.{Workspace.Shared.Version}.{extension}"));

    private static List<string> Files(string id, string extension)
    {
        using var package = Open(id, extension);
        return [.. package.Entries.Select(entry => entry.FullName)];
    }
}
