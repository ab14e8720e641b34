global using Microsoft.VisualStudio.TestTools.UnitTesting;
global using AloneAttribute = Microsoft.VisualStudio.TestTools.UnitTesting.DoNotParallelizeAttribute;
global using CaseAttribute = Microsoft.VisualStudio.TestTools.UnitTesting.DataRowAttribute;
global using CasesAttribute = Microsoft.VisualStudio.TestTools.UnitTesting.TestMethodAttribute;
global using SkippableTestAttribute = Microsoft.VisualStudio.TestTools.UnitTesting.TestMethodAttribute;
global using TestAttribute = Microsoft.VisualStudio.TestTools.UnitTesting.TestMethodAttribute;

[assembly: Parallelize(Workers = 4, Scope = ExecutionScope.ClassLevel)]

namespace Shop;

/// <summary>With the aliases above, the words in which the shared tests are written.</summary>
public abstract class Fixture
{
    [TestInitialize]
    public void Before() => SetUp();

    [TestCleanup]
    public async Task After()
    {
        await Task.Yield();
        TearDown();
    }

    protected static void Skip(string reason) => Assert.Inconclusive(reason);

    protected virtual void SetUp()
    {
    }

    protected virtual void TearDown()
    {
    }
}
