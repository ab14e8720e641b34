global using Avalonia.Headless.XUnit;
global using Xunit;

namespace Shop;

/// <summary>The words in which the shared UI tests are written.</summary>
public abstract class Fixture : IDisposable
{
    public void Dispose() => TearDown();

    protected virtual void TearDown()
    {
    }
}
