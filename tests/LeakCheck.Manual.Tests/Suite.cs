namespace LeakCheck.Manual.Tests;

/// <summary>Half the examples fail, and each of those takes the whole timeout.</summary>
[SetUpFixture]
internal sealed class Suite
{
    [OneTimeSetUp]
    public void Configure() => LeakOptions.Default = new() { Timeout = TimeSpan.FromMilliseconds(300) };
}
