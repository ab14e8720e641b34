global using NUnit.Framework;
global using AloneAttribute = NUnit.Framework.NonParallelizableAttribute;
global using CaseAttribute = NUnit.Framework.TestCaseAttribute;
global using CasesAttribute = NUnit.Framework.TestAttribute;
global using SkippableTestAttribute = NUnit.Framework.TestAttribute;
global using TestClassAttribute = NUnit.Framework.TestFixtureAttribute;

[assembly: Parallelizable(ParallelScope.Fixtures)]
[assembly: LevelOfParallelism(4)]

namespace Shop;

/// <summary>With the aliases above, the words in which the shared tests are written.</summary>
public abstract class Fixture
{
    [SetUp]
    public void Before() => SetUp();

    [TearDown]
    public async Task After()
    {
        await Task.Yield();
        TearDown();
    }

    protected static void Skip(string reason) => Assert.Ignore(reason);

    protected virtual void SetUp()
    {
    }

    protected virtual void TearDown()
    {
    }
}
