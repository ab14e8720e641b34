using System.Runtime.InteropServices;

namespace LeakCheck.Trust.Tests;

/// <summary>A Release build has precompiled copies of the inspector's large assemblies for some platforms.</summary>
[Platform("Linux")]
internal sealed class PrecompiledTests
{
    [TestCase("LeakCheck.Analysis.dll")]
    [TestCase("Microsoft.Diagnostics.Runtime.dll")]
    public void The_inspector_loads_the_copy_for_its_platform_if_there_is_one(string assembly)
    {
        using var host = new Host();
        var folder = Path.Combine(host.Folder, "leakcheck-inspector");
        var precompiled = Path.Combine(folder, $"linux-{RuntimeInformation.ProcessArchitecture}".ToLowerInvariant(), assembly);

        host.AssertJudgesRightly();

        var mappings = File.ReadLines($"/proc/{host.InspectorId}/maps").Where(line => line.EndsWith(assembly, StringComparison.Ordinal));
        Assert.That(mappings, Is.Not.Empty.And.All.EndsWith(File.Exists(precompiled) ? precompiled : Path.Combine(folder, assembly)));
    }
}
