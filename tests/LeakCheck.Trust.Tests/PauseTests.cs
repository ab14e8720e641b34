using System.Diagnostics;

namespace LeakCheck.Trust.Tests;

/// <summary>A pause shows one moment, and ends whatever becomes of the process that began it.</summary>
[Platform("Linux,Win")]
[Category("Portable")]
internal sealed class PauseTests
{
    private static readonly Processes Processes = Processes.Here;

    /// <summary>Registers from another moment than the memory would send the walk of its stack astray.</summary>
    [Test]
    public void An_object_that_only_a_busy_thread_holds_is_found_every_time()
    {
        using var host = new Host();
        for (var round = 0; round < 15; round++)
            Assert.That(host.Ask("busy holder"), Does.StartWith("LeakException").And.Contain("BusyHolder.Work"));
        Assert.That(host.Ask("clean"), Is.EqualTo("passed"));
    }

    [Test]
    public void A_process_runs_on_when_analyze_is_killed_during_its_pause()
    {
        using var host = new Host();
        host.Ask("grow");
        var thread = host.MainThread;
        var start = new ProcessStartInfo(host.Command, [Host.Built("LeakCheck.Tool"), "analyze", $"{host.Id}"])
        {
            ArgumentList = { "--type", "Churn" },
            RedirectStandardOutput = true,
        };
        using var tool = Process.Start(start)!;
        Assert.That(Processes.FreezeDuringPause(tool.Id, thread, tool.WaitForExitAsync()), "It ended too soon.");
        var guards = Processes.ChildrenOf(tool.Id);

        Processes.Kill(tool.Id);

        host.AssertJudgesRightly();
        guards.ForEach(Processes.AwaitExit);
    }

    [Test]
    [Platform("Win")]
    public async Task A_guard_that_was_killed_is_replaced_before_the_next_pause()
    {
        using var host = new Host();
        host.AssertJudgesRightly();
        var first = host.InspectorId;
        var guard = Processes.ChildrenOf(first).Single();
        Processes.Kill(guard);
        Processes.AwaitExit(guard);

        var (inspector, reply) = host.FreezeInspectorDuring("leak");
        Processes.Kill(inspector);

        Assert.That(inspector, Is.EqualTo(first));
        Assert.That(await reply, Does.StartWith("LeakException").And.Contain("static Commands.Kept"));
        host.AssertLeavesNothing();
    }
}
