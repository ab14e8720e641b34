using LeakCheck.Analysis.Graph;
using LeakCheck.Analysis.Libraries;
using LeakCheck.Analysis.Runtime;

namespace LeakCheck.Analysis.Tests;

[Platform("Linux")]
internal sealed class SteadinessTests
{
    /// <summary>A process can read its own memory, but not the registers of its threads.</summary>
    [Test]
    public void A_thread_whose_registers_cannot_be_read_makes_the_moment_unsteady()
    {
        using var dac = new DacServices(new LinuxReader(Environment.ProcessId));
        using var workspace = new Workspace();
        var reader = new SnapshotReader(dac, workspace, AllLibraries.Catalog);

        string? reason;
        do
        {
            dac.Refresh();
            reason = reader.Unsteadiness(pacerThread: 0);
        }
        while (reason is not null && !reason.Contains("registers", StringComparison.Ordinal));

        Assert.That(reason, Does.Match(@"the registers of thread \d+ could not be read"));
    }
}
