namespace LeakCheck.Structure.Tests;

internal static class Findings
{
    /// <summary>Lists every finding on a line of its own. NUnit's text for a collection stops after ten.</summary>
    public static void AssertNone(IEnumerable<string> findings)
    {
        var all = findings.ToList();
        Assert.That(all, Has.Count.Zero, string.Join('\n', all));
    }
}
