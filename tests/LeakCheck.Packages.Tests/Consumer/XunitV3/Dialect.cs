global using Xunit;
global using CaseAttribute = Xunit.InlineDataAttribute;
global using CasesAttribute = Xunit.TheoryAttribute;
global using Lifecycle = System.Threading.Tasks.ValueTask;
global using SkippableTestAttribute = Xunit.FactAttribute;
global using TestAttribute = Xunit.FactAttribute;

#if XUNIT3
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
#else
[assembly: Xunit.v3.Parallelization(MaxThreads = 4)]
#endif
[assembly: System.Diagnostics.CodeAnalysis.SuppressMessage("Usage", "xUnit1051", Justification = "The shared tests have no xUnit cancellation token.")]

namespace Shop;

/// <summary>With the aliases above and the attributes below, the words in which the shared tests are written.</summary>
public abstract class Fixture : IAsyncLifetime
{
    public ValueTask InitializeAsync()
    {
        SetUp();
        return default;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.Yield();
        TearDown();
    }

    protected static void Skip(string reason) => Assert.Skip(reason);

    protected virtual void SetUp()
    {
    }

    protected virtual void TearDown()
    {
    }
}

public sealed class TestClassAttribute : Attribute;

public sealed class AloneAttribute : Attribute, Xunit.v3.ICollectionAttribute
{
    public string Name => "Alone";

    public Type? Type => null;
}

#pragma warning disable xUnit1073 // The analyzer does not see that AloneAttribute uses it.
[CollectionDefinition("Alone", DisableParallelization = true)]
public sealed class AloneCollection;
