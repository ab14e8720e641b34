namespace LeakCheck.Trust.Tests;

/// <summary>The record from which an inspector compiles its code ahead.</summary>
internal sealed class StartupProfileTests
{
    [Test]
    public void An_inspector_leaves_one_record_for_the_next()
    {
        using var host = new Host();
        File.Delete(Record(host));

        host.AssertJudgesRightly();

        Assert.That(Directory.GetFiles(Path.GetDirectoryName(Record(host))!, "*.jit"), Is.EqualTo([Record(host)]));
    }

    [TestCase(0.0)]
    [TestCase(0.01)]
    [TestCase(0.5)]
    public void A_record_that_was_cut_short_changes_no_verdict_and_is_replaced(double share)
    {
        using var earlier = new Host();
        earlier.AssertJudgesRightly();
        var whole = File.ReadAllBytes(Record(earlier));

        using var host = new Host();
        File.WriteAllBytes(Record(host), whole[..(int)(whole.Length * share)]);
        host.AssertJudgesRightly();

        Assert.That(File.ReadAllBytes(Record(host)), Has.Length.GreaterThan(whole.Length * 0.6));
    }

    private static string Record(Host host) => Path.Combine(host.Folder, "leakcheck-inspector", "startup.jit");
}
