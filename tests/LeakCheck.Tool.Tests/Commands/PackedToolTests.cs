using System.Reflection;
using System.Xml.Linq;
using LeakCheck.Tool.Commands;

namespace LeakCheck.Tool.Tests.Commands;

internal sealed class PackedToolTests : ToolTest
{
    [Test]
    public void The_installed_tool_takes_a_real_leak_through_three_nights()
    {
        Install();

        Nightly("first", "Passes", "ClosesTheEditor").Expect(1, "1 new leak. 0 known, 0 fixed.", "Editor is still alive: it is subscribed to Settings.Changed", "Sample.Suite.ClosesTheEditor");
        Installed("accept", At("first"), "--baseline", BaselineFile, "--reason", "goes with the old editor").Expect(0, "1 added");

        Nightly("second", "Passes", "ClosesTheEditor").Expect(0, "No new leaks. 1 known, 0 fixed.");
        Assert.That(Summary, Does.Contain("goes with the old editor"));

        var third = Nightly("third", "FixTheEditor", "Passes", "ClosesTheEditor");
        third.Expect(0, "No new leaks. 0 known, 1 fixed.");
        Assert.That(third.Output, Does.Not.Match("\u001b"));
        Assert.That(Page, Does.Contain("Last 3 nights"));
        Installed("accept", At("third"), "--baseline", BaselineFile).Expect(0, "lists 0 leaks");
    }

    private void Install()
    {
        var configuration = typeof(Cli).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        var onlyThisFeed = new XElement("packageSources", new XElement("clear"), new XElement("add", new XAttribute("key", "built"), new XAttribute("value", At("feed"))));
        new XElement("configuration", onlyThisFeed).Save(At("nuget.config"));
        string[][] commands =
        [
            ["pack", Programs.ToolProject, "--no-build", "--configuration", configuration, "--output", At("feed")],
            ["tool", "install", "LeakCheck.Tool", "--prerelease", "--tool-path", At("tools"), "--configfile", At("nuget.config")],
        ];
        foreach (var command in commands)
            Programs.Finish(Programs.Start(Programs.Dotnet, command)).Expect(0);
    }

    private Outcome Installed(params string[] arguments) => Programs.Finish(Programs.Start(At("tools/leakcheck"), arguments));

    private Outcome Nightly(string night, params string[] methods)
    {
        Programs.RunSuite(At(night), methods).Expect(0);
        string[] baseline = File.Exists(BaselineFile) ? ["--baseline", BaselineFile] : [];
        return Installed(["report", At(night), .. baseline, "--history", At("history"), "--out", At("out")]);
    }
}
