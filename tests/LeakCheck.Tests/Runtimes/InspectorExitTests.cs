using LeakCheck.Inspection;

namespace LeakCheck.Tests.Runtimes;

public class InspectorExitTests
{
    [TestCase(139)]
    [TestCase(135)]
    [TestCase(unchecked((int)0xC000_0005))]
    public void A_crash_is_called_a_bug_and_names_the_runtime(int code)
    {
        var text = InspectorExit.Describe(code, "");

        Assert.That(text, Does.StartWith("crashed").And.Contain($".NET {Environment.Version.Major}"));
        Assert.That(text, Does.Contain("a bug").And.Not.Contain("memory"));
    }

    [Test]
    public void Only_a_kill_points_to_memory()
    {
        Assert.That(InspectorExit.Describe(137, ""), Does.StartWith("was killed (code 137)").And.Contain("memory"));
        Assert.That(InspectorExit.Describe(143, ""), Does.Not.Contain("memory"));
        Assert.That(InspectorExit.Describe(134, "Bad image."), Does.Contain("Bad image.").And.Not.Contain("memory"));
    }
}
