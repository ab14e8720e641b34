using System.Runtime.Versioning;

namespace LeakCheck.Trust.Tests;

/// <summary>
/// Reading through dumps, as on macOS. Any line that createdump wrote to the host's output would be taken for a reply.
/// </summary>
[Platform("Linux")]
[SupportedOSPlatform("linux")]
internal sealed class DumpTests
{
    private const string Mode = "LEAKCHECK_INSPECTOR_MODE";

    private static readonly Processes Processes = Processes.Here;

    [Test]
    public void Verdicts_need_no_diagnostics_port_and_leave_no_output_and_no_file()
    {
        using var host = new Host { Variables = { [Mode] = "dump", ["DOTNET_EnableDiagnostics"] = "0" } };

        host.AssertJudgesRightly();
        host.AssertLeavesNothing();
    }

    [Test]
    public void No_dump_is_taken_where_the_collector_can_decide()
    {
        using var host = new Host { Variables = { [Mode] = "dump" } };

        Assert.That(host.Ask("clean scenario"), Is.EqualTo("passed"));
        Assert.That(host.Ask("inspector"), Is.EqualTo("none"));
    }

    [Test]
    public async Task An_inspector_that_is_killed_during_a_dump_leaves_none_behind()
    {
        using var host = new Host { Variables = { [Mode] = "dump" } };
        var (inspector, reply) = host.FreezeInspectorDuring("clean", growsHeap: false);

        Processes.Kill(inspector);

        Assert.That(await reply, Is.EqualTo("passed"));
        host.AssertLeavesNothing();
    }

    [Test]
    public void A_read_only_temp_folder_is_named()
    {
        using var host = new Host { IsUnprivileged = true, Variables = { [Mode] = "dump" } };
        File.SetUnixFileMode(host.Temp, (UnixFileMode)0b101_101_101);

        Assert.That(host.Ask("clean"), Does.StartWith("InspectionException").And.Contain($"{host.Temp}/. Set"));
    }

    [Test]
    public void Where_attaching_is_forbidden_createdump_gives_the_cause()
    {
        using var host = new Host { IsUnprivileged = true, Variables = { [Mode] = "dump" } };
        host.Ask("forbid");

        Assert.That(host.Ask("clean"), Does.StartWith("InspectionException").And.Contain("Permission denied"));
        host.AssertLeavesNothing();
    }

    [Test]
    public void A_mode_that_does_not_exist_is_an_error_that_names_it()
    {
        using var host = new Host { Variables = { [Mode] = "guess" } };

        Assert.That(host.Ask("clean"), Does.StartWith("InspectionException").And.Contain($"{Mode} is \"guess\""));
    }
}
