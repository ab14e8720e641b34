global using AloneAttribute = TUnit.Core.NotInParallelAttribute;
global using CaseAttribute = TUnit.Core.ArgumentsAttribute;
global using CasesAttribute = TUnit.Core.TestAttribute;
global using SkippableTestAttribute = TUnit.Core.TestAttribute;
global using TestClassAttribute = TUnit.Core.InheritsTestsAttribute;
using TUnit.Core.Interfaces;

[assembly: Shop.OneTestOfAClassAtATime]

namespace Shop;

/// <summary>With the aliases above, the words in which the shared tests are written.</summary>
public abstract class Fixture
{
    [Before(Test)]
    public void Before() => SetUp();

    [After(Test)]
    public async Task After()
    {
        await Task.Yield();
        TearDown();
    }

    protected static void Skip(string reason) => TUnit.Core.Skip.Test(reason);

    protected virtual void SetUp()
    {
    }

    protected virtual void TearDown()
    {
    }
}

/// <summary>As under the other frameworks, which the shared tests of static members rely on.</summary>
[AttributeUsage(AttributeTargets.Assembly)]
public sealed class OneTestOfAClassAtATimeAttribute : Attribute, ITestDiscoveryEventReceiver
{
    public ValueTask OnTestDiscovered(DiscoveredTestContext context)
    {
        if (!context.TestDetails.HasAttribute<AloneAttribute>())
            context.AddParallelConstraint(new NotInParallelConstraint([context.TestDetails.ClassType.Name]));
        return default;
    }
}
