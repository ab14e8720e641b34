using LeakCheck.Context;

namespace LeakCheck.Tracking;

/// <summary>
/// An attribute on a test method, its class or its assembly that runs just around the method, inside setup and
/// teardown, under every framework. Each run of a test gets new attribute objects, so they may keep state between the
/// two calls. The assembly's attributes begin first and end last. An exception from either call fails the test.
/// </summary>
internal interface ITestMethodObserver : ITestAttribute
{
    /// <summary>
    /// Called on the execution context that the test method inherits. If it throws, the method does not run.
    /// </summary>
    void BeforeMethod(RunningTest test);

    /// <summary>
    /// Called once if <see cref="BeforeMethod"/> returned, on any thread for an async test. When
    /// <paramref name="passed"/> is false the test keeps its own failure, and an exception from here is dropped.
    /// </summary>
    void AfterMethod(RunningTest test, bool passed);
}
