using System.Runtime.Versioning;

namespace LeakCheck.Trust.Tests;

/// <summary>The places where tests really run.</summary>
[Platform("Linux")]
[SupportedOSPlatform("linux")]
internal sealed class SurroundingsTests
{
    [Test]
    public void An_unprivileged_user_with_a_read_only_temp_folder_gets_verdicts()
    {
        using var host = new Host { IsUnprivileged = true };
        File.SetUnixFileMode(host.Temp, (UnixFileMode)0b101_101_101);

        host.AssertJudgesRightly();
        Assert.That(File.ReadAllText($"/proc/{host.Id}/status"), Does.Not.Contain("\nUid:\t0\t"));
        host.AssertLeavesNothing();
    }

    [Test]
    public void Where_attaching_is_forbidden_nothing_passes_unseen_and_the_remedy_is_given()
    {
        using var host = new Host { IsUnprivileged = true };
        Assert.That(host.Ask("forbid"), Is.EqualTo("done"));

        Assert.That(host.Ask("clean"), Does.StartWith("InspectionException").And.Contain("is forbidden").And.Contain("SYS_PTRACE"));
        Assert.That(host.Ask("leak"), Does.StartWith("InspectionException").And.Contain("is forbidden"));
        Assert.That(host.Ask("leak scenario"), Does.StartWith("LeakException").And.Contain("is forbidden"));
        host.AssertLeavesNothing();
    }

    [TestCase("DOTNET_EnableDiagnostics", "0")]
    [TestCase("DOTNET_GCName", "libclrgc.so")]
    [TestCase("DOTNET_GCHeapHardLimit", "0x10000000")]
    [TestCase("DOTNET_ReadyToRun", "0")]
    [TestCase("DOTNET_gcConservative", "1")]
    public void A_setting_of_the_runtime_changes_no_verdict(string name, string value)
    {
        using var host = new Host { Variables = { [name] = value } };
        host.AssertJudgesRightly();
        host.AssertLeavesNothing();
    }

    [Test]
    public void The_inspector_inherits_no_startup_hook_and_no_profiler()
    {
        using var host = new Host { Variables = { ["CORECLR_ENABLE_PROFILING"] = "1", ["CORECLR_PROFILER"] = Guid.Empty.ToString("B") } };
        var log = host.Variables["HOOK_LOG"] = Path.Combine(host.Folder, "hooked.txt");
        host.Variables["DOTNET_STARTUP_HOOKS"] = host.Program;

        host.AssertJudgesRightly();

        Assert.That(File.ReadAllLines(log), Is.EqualTo(new[] { $"{host.Id}" }));
        Assert.That(File.ReadAllText($"/proc/{host.InspectorId}/environ"), Does.Contain("HOOK_LOG").And.Not.Contain("CORECLR_"));
    }

    /// <summary>It starts with one heap but a handle table for each processor, and a thread uses its processor's.</summary>
    [Test]
    public void Under_adaptive_Server_GC_the_handles_of_every_processor_count()
    {
        using var host = new Host { Variables = { ["DOTNET_gcServer"] = "1", ["DOTNET_GCDynamicAdaptationMode"] = "1" } };
        Assert.That(host.Ask("handles"), Does.StartWith("LeakException: 64 object objects are still alive. For each, it is the target of a GCHandle"));
        host.AssertJudgesRightly();
    }

    [TestCase("0", "0")]
    [TestCase("0", "1")]
    [TestCase("1", "1")]
    public void Threads_that_allocate_collect_start_and_exit_change_no_verdict(string server, string concurrent)
    {
        using var host = new Host { Variables = { ["DOTNET_gcServer"] = server, ["DOTNET_gcConcurrent"] = concurrent } };
        host.Ask("churn");

        for (var round = 0; round < 8; round++)
        {
            host.AssertJudgesRightly();
            Assert.That(host.Ask("clean scenario"), Is.EqualTo("passed"));
            Assert.That(host.Ask("leak scenario"), Does.StartWith("LeakException").And.Contain("static Commands.Kept"));
        }

        host.AssertLeavesNothing();
    }
}
