namespace LeakCheck.Trust.Tests;

/// <summary>Whatever happens to the inspector, a check ends in the right verdict or says that it could not be made.</summary>
[Platform("Linux,Win")]
[Category("Portable")]
internal sealed class InspectorFailureTests
{
    private const string Limit = "LEAKCHECK_INSPECTOR_TIMEOUT";

    private static readonly Processes Processes = Processes.Here;

    [Test]
    public async Task Killed_in_the_middle_of_a_look_it_is_replaced_and_the_leak_is_found()
    {
        using var host = new Host();
        var (inspector, reply) = host.FreezeInspectorDuring("leak");
        Processes.Kill(inspector);

        Assert.That(await reply, Does.StartWith("LeakException").And.Contain("static Commands.Kept"));
        host.AssertJudgesRightly();
        Assert.That(host.InspectorId, Is.Not.EqualTo(inspector));
        host.AssertLeavesNothing();
    }

    [Test]
    public async Task Hung_while_the_process_is_paused_it_is_ended_when_its_time_is_up()
    {
        using var host = new Host { Variables = { [Limit] = "15" } };
        var (inspector, reply) = host.FreezeInspectorDuring("leak");

        Assert.That(await reply, Does.StartWith("InspectionException").And.Contain("within 15 s"));
        Processes.AwaitExit(inspector);
        host.AssertJudgesRightly();
        host.AssertLeavesNothing();
    }

    [Test]
    public void Hung_between_looks_it_is_ended_by_the_test_process()
    {
        using var host = new Host { Variables = { [Limit] = "10" } };
        host.AssertJudgesRightly();
        var inspector = host.InspectorId;
        Processes.Freeze(inspector);

        Assert.That(host.Ask("leak"), Does.StartWith("InspectionException").And.Contain("did not answer"));
        Processes.AwaitExit(inspector);
        host.AssertJudgesRightly();
        host.AssertLeavesNothing();
    }

    [Test]
    public void Killed_between_looks_it_fails_no_check()
    {
        using var host = new Host();
        host.AssertJudgesRightly();
        var inspector = host.InspectorId;
        Processes.Kill(inspector);
        Processes.AwaitExit(inspector);

        host.AssertJudgesRightly();
        host.AssertLeavesNothing();
    }

    [Test]
    public void Missing_it_passes_nothing_that_needs_it_and_the_collector_still_judges()
    {
        using var host = new Host();
        Directory.Delete(Path.Combine(host.Folder, "leakcheck-inspector"), recursive: true);

        Assert.That(host.Ask("clean"), Does.StartWith("InspectionException").And.Contain("inspector is missing"));
        Assert.That(host.Ask("leak"), Does.StartWith("InspectionException"));
        Assert.That(host.Ask("clean scenario"), Is.EqualTo("passed"));
        Assert.That(host.Ask("leak scenario"), Does.StartWith("LeakException").And.Contain("There is no trace").And.Contain("inspector is missing"));
        host.AssertLeavesNothing();
    }

    [Test]
    public void Damaged_it_says_what_the_runtime_said()
    {
        using var host = new Host();
        foreach (var copy in Directory.GetFiles(host.Folder, "Microsoft.Diagnostics.Runtime.dll", SearchOption.AllDirectories))
            File.Delete(copy);

        Assert.That(host.Ask("leak"), Does.StartWith("InspectionException").And.Contain("Microsoft.Diagnostics.Runtime"));
        host.AssertLeavesNothing();
    }

    [Test]
    public void One_that_dies_as_it_starts_fails_the_check()
    {
        using var host = new Host();
        File.WriteAllText(Path.Combine(host.Folder, "leakcheck-inspector", "LeakCheck.Inspector.dll"), "not a program");

        Assert.That(host.Ask("clean"), Does.StartWith("InspectionException").And.Contain("rebuild the tests"));
        host.AssertLeavesNothing();
    }

    [Test]
    public void A_limit_that_is_no_number_is_an_error_that_names_it()
    {
        using var host = new Host { Variables = { [Limit] = "soon" } };
        Assert.That(host.Ask("leak"), Does.StartWith("InspectionException").And.Contain($"{Limit} is \"soon\""));
    }

    [TestCase(false)]
    [TestCase(true)]
    public void It_exits_when_the_test_process_is_killed(bool duringLook)
    {
        using var host = new Host { Variables = { ["DOTNET_EnableDiagnostics"] = "0" } };
        host.AssertJudgesRightly();
        var inspector = duringLook ? host.FreezeInspectorDuring("leak").Inspector : host.InspectorId;
        var guards = Processes.ChildrenOf(inspector);

        Processes.Kill(host.Id);
        if (duringLook)
            Processes.Thaw(inspector);

        Processes.AwaitExit(inspector);
        guards.ForEach(Processes.AwaitExit);
        Assert.That(Directory.GetFileSystemEntries(host.Temp), Is.Empty);
    }
}
