namespace LeakCheck.Tests.Runtimes;

/// <summary>The same stacks read the same wherever the system has put the inspector's own memory.</summary>
[Category("Slow")]
[Platform("Linux")]
[NonParallelizable]
public class LowInspectorTests : ExceptionInFlightCases
{
    private LowInspector inspector = null!;

    [OneTimeSetUp]
    public void Start() => inspector = new LowInspector();

    [OneTimeTearDown]
    public void End() => inspector.Dispose();
}
