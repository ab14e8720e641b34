using System.Diagnostics;
using System.Runtime.InteropServices;
using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

/// <summary>Projects and programs that LeakCheck cannot serve, or only in part, are told so.</summary>
internal sealed class UnsupportedHostTests
{
    private const string Both = "<TargetFrameworks>net48;net10.0</TargetFrameworks>";

    private const string OnlyOnNet8 =
        "Condition=\"$([MSBuild]::IsTargetFrameworkCompatible('$(TargetFramework)', 'net8.0'))\"";

    private const string Check =
        "public class Tests { public void Check() { LeakCheck.LeakAssert.Collected(new object()); } }";

    private const string GuardedCheck = $"#if NET8_0_OR_GREATER\n{Check}\n#endif";

    private const string Program = """
        var kept = new System.Collections.Generic.List<object> { new() };
        Show(() => LeakCheck.LeakAssert.Collected(kept[0]));
        Show(() => LeakCheck.LeakAssert.CollectedAfter(() => kept[0]));
        Show(() => LeakCheck.LeakAssert.CollectedAfter(() => new object()));

        static void Show(System.Action check)
        {
            try { check(); System.Console.WriteLine("passed"); }
            catch (System.Exception e) { System.Console.WriteLine(e.ToString().Replace('\n', ' ')); }
        }
        """;

    [TestCase("net48", "LeakCheck.NUnit")]
    [TestCase("netstandard2.0", "LeakCheck")]
    public void A_project_for_an_older_framework_gets_one_clear_error(string framework, string package)
    {
        var folder = Create(framework, $"<TargetFramework>{framework}</TargetFramework>", Check, package);

        var errors = Dotnet.Run(folder, "build").Output.Split('\n').Where(line => line.Contains(": error ")).Distinct();

        Assert.That(errors, Has.Exactly(1).Items.And.All.Contains(
            $"LEAK005: LeakCheck needs .NET 8 or later, and this is a build for {framework}."));
    }

    [Test]
    public void A_project_for_both_builds_and_is_told_which_build_checks_nothing()
    {
        var folder = Create("both", Both, GuardedCheck, "LeakCheck.NUnit");

        Assert.That(Dotnet.Require(folder, "build").Output, Does.Contain("warning LEAK005").And.Contain(OnlyOnNet8));
        Assert.That(Path.Combine(folder, "bin", "Debug", "net10.0", "leakcheck-inspector"), Does.Exist);
        Assert.That(Path.Combine(folder, "bin", "Debug", "net48", "leakcheck-inspector"), Does.Not.Exist);
    }

    [Test]
    public void With_the_condition_that_it_was_given_it_builds_without_a_word()
    {
        var folder = Create("both, conditional", Both, GuardedCheck, "LeakCheck.NUnit", OnlyOnNet8);

        Assert.That(Dotnet.Require(folder, "build").Output, Does.Not.Contain("LEAK005"));
    }

    [Test]
    public void A_single_file_program_is_told_why_and_the_collector_still_judges()
    {
        const string Properties = "<TargetFramework>net10.0</TargetFramework><OutputType>Exe</OutputType>"
            + "<PublishSingleFile>true</PublishSingleFile><SelfContained>false</SelfContained>";
        var folder = Create("single file", Properties, Program, "LeakCheck");
        Dotnet.Require(folder, "publish", "--use-current-runtime", "--output", "published");

        var lines = Execute(Path.Combine(folder, "published", "Shop"));

        Assert.That(lines, Has.Length.EqualTo(3));
        Assert.That(lines[0], Does.Match("^LeakCheck.InspectionException.*single-file.*still work"));
        Assert.That(lines[1], Does.Match("^LeakCheck.LeakException.*single-file"));
        Assert.That(lines[2], Is.EqualTo("passed"));
    }

    private static string Create(string name, string properties, string source, string package, string condition = "")
    {
        var folder = Directory.CreateDirectory(Path.Combine(Workspace.Shared.Folder, $"Host {name}")).FullName;
        File.WriteAllText(Path.Combine(folder, "Shop.cs"), source);
        File.WriteAllText(Path.Combine(folder, "Shop.csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>{properties}<NuGetAudit>false</NuGetAudit></PropertyGroup>
              <ItemGroup>
                <PackageReference Include="{package}" Version="{Workspace.Shared.Version}" {condition} />
              </ItemGroup>
            </Project>
            """);
        return folder;
    }

    private static string[] Execute(string program)
    {
        var start = new ProcessStartInfo(program) { RedirectStandardOutput = true };
        start.Environment["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());
        using var process = Process.Start(start)!;
        return process.StandardOutput.ReadToEnd().TrimEnd().Split(Environment.NewLine);
    }
}
