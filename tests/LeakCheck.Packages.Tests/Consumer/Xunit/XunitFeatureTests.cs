using LeakCheck;

namespace Shop;

[CollectionDefinition, DetectLeaks]
public sealed class Group : ICollectionFixture<Settings>;

/// <summary>Only the collection above has <c>[DetectLeaks]</c>.</summary>
[Collection<Group>]
public sealed class XunitFeatureTests(Settings shared) : IDisposable
{
    private Editor? fromConstructor = Leaks.Track(new Editor());
    private bool closeOnDispose = true;

    // Passed, Failed
    // says: Editor is still alive
    [Theory, InlineData(false), InlineData(true)]
    public void The_constructor_can_track_and_the_check_comes_after_Dispose(bool leak) => closeOnDispose = !leak;

    // Passed, Failed
    // says: event Changed
    [Theory, InlineData(false), InlineData(true)]
    public void A_shared_fixture_is_a_holder(bool leak) => Leaks.Track(leak ? new Editor(shared) : new Editor(shared).Close());

    // Passed, Failed
    // says: event Changed
    [Theory(Timeout = 600_000), InlineData(false), InlineData(true)]
    public async Task A_test_with_a_timeout_is_checked(bool leak)
    {
        await Task.Delay(10, TestContext.Current.CancellationToken);
        Leaks.Track(leak ? new Editor() : new Editor().Close());
    }

    public void Dispose()
    {
        if (closeOnDispose)
            fromConstructor!.Close();
        fromConstructor = null;
    }
}
