global using Xunit;
global using CaseAttribute = Xunit.InlineDataAttribute;
global using CasesAttribute = Xunit.TheoryAttribute;
global using Lifecycle = System.Threading.Tasks.Task;
global using SkippableTestAttribute = Xunit.SkippableFactAttribute;
global using TestAttribute = Xunit.FactAttribute;
using Xunit.Abstractions;
using Xunit.Sdk;

[assembly: CollectionBehavior("Shop.Collections", "Shop.Tests", MaxParallelThreads = 4)]

namespace Shop;

/// <summary>With the aliases above and the attributes below, the words in which the shared tests are written.</summary>
public abstract class Fixture : IAsyncLifetime
{
    public Task InitializeAsync()
    {
        SetUp();
        return Task.CompletedTask;
    }

    public async Task DisposeAsync()
    {
        await Task.Yield();
        TearDown();
    }

    protected static void Skip(string reason) => throw new Xunit.SkipException(reason);

    protected virtual void SetUp()
    {
    }

    protected virtual void TearDown()
    {
    }
}

public sealed class TestClassAttribute : Attribute;

public sealed class AloneAttribute : Attribute;

[CollectionDefinition("Alone", DisableParallelization = true)]
public sealed class AloneCollection;

/// <summary>Puts the classes with <see cref="AloneAttribute"/> into their collection.</summary>
public sealed class Collections(ITestAssembly assembly, IMessageSink diagnostics) : IXunitTestCollectionFactory
{
    private readonly CollectionPerClassTestCollectionFactory usual = new(assembly, diagnostics);
    private readonly TestCollection alone = new(assembly, Reflector.Wrap(typeof(AloneCollection)), "Alone");

    public string DisplayName => usual.DisplayName;

    public ITestCollection Get(ITypeInfo testClass) =>
        testClass.GetCustomAttributes(typeof(AloneAttribute)).Any() ? alone : usual.Get(testClass);
}
