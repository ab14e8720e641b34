global using NUnit.Framework;
global using AvaloniaFactAttribute = Avalonia.Headless.NUnit.AvaloniaTestAttribute;
global using FactAttribute = NUnit.Framework.TestAttribute;
using Avalonia.Headless;

// The other consumers get a new application for each test. This one's UI thread sits idle during each check.
[assembly: AvaloniaTestIsolation(AvaloniaTestIsolationLevel.PerAssembly)]
[assembly: FixtureLifeCycle(LifeCycle.InstancePerTestCase)]

namespace Shop;

/// <summary>With the aliases above, the words in which the shared UI tests are written.</summary>
public abstract class Fixture
{
    [TearDown]
    public void After() => TearDown();

    protected virtual void TearDown()
    {
    }
}
