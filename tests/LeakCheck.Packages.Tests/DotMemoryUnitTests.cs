namespace LeakCheck.Packages.Tests;

internal sealed class DotMemoryUnitTests
{
    [Test]
    public void The_package_brings_only_the_core() =>
        Assert.That(Consumers.DotMemoryNUnit.Installed("LeakCheck.DotMemoryUnit").Dependencies, Is.EqualTo(new[] { "LeakCheck" }));

    [Test]
    public void AssertTraffic_is_a_build_error_under_a_framework_that_would_ignore_it() =>
        Assert.That(() => Consumers.DotMemoryUnhooked.BuildOutput, Throws.Exception.With.Message.Contain("LEAK002: [AssertTraffic] would check nothing"));
}
