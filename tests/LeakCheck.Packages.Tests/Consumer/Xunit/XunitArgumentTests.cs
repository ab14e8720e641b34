using LeakCheck;

namespace Shop;

/// <summary>xUnit keeps a disposable argument in a second place, until it disposes it.</summary>
public sealed class XunitArgumentTests
{
    public static TheoryData<bool, Connection> Connections => new() { { false, new Connection() }, { true, new Connection() } };

    // Passed, Failed
    // says: event Changed
    [Theory, MemberData(nameof(Connections))]
    public void A_disposable_argument_does_not_count(bool leak, Connection connection)
    {
        if (leak)
            App.Settings.Changed += connection.Dispose;
        LeakAssert.Collected(connection);
    }
}

public sealed class Connection : IDisposable
{
    public void Dispose()
    {
    }
}
