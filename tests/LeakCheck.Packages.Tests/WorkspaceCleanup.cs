using LeakCheck.Packages.Tests.Harness;

namespace LeakCheck.Packages.Tests;

[SetUpFixture]
internal sealed class WorkspaceCleanup
{
    /// <summary>After a failure the projects stay, so that their tests can be run by hand.</summary>
    [OneTimeTearDown]
    public void DeleteTheWorkspace()
    {
        if (TestContext.CurrentContext.Result.FailCount == 0)
            Workspace.Delete();
    }
}
