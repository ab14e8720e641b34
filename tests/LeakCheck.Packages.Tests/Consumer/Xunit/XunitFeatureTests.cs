using LeakCheck;

namespace Shop;

[CollectionDefinition(nameof(Group)), DetectLeaks]
public sealed class Group : ICollectionFixture<Settings>;

/// <summary>Only the collection above has <c>[DetectLeaks]</c>.</summary>
[Collection(nameof(Group))]
public sealed class XunitFeatureTests(Settings shared) : IDisposable
{
    private Editor? fromConstructor = Leaks.Track(new Editor());
    private bool closeOnDispose = true;

    public static TheoryData<bool> Leaking => new() { false, true };

    // Passed, Failed
    // says: Editor is still alive
    [Theory, InlineData(false), InlineData(true)]
    public void The_constructor_can_track_and_the_check_comes_after_Dispose(bool leak) => closeOnDispose = !leak;

    // Passed, Failed
    // says: event Changed
    [Theory, InlineData(false), InlineData(true)]
    public void A_shared_fixture_is_a_holder(bool leak) => Leaks.Track(leak ? new Editor(shared) : new Editor(shared).Close());

#pragma warning disable xUnit1069 // xUnit 2 has no cancellation token.
    // Passed, Failed
    // says: event Changed
    [Theory(Timeout = 600_000), InlineData(false), InlineData(true)]
    public async Task A_test_with_a_timeout_is_checked(bool leak)
    {
        await Task.Delay(10, CancellationToken.None);
        Leaks.Track(leak ? new Editor() : new Editor().Close());
    }

    // Passed, Failed
    // says: event Changed
    [Theory, MemberData(nameof(Leaking), DisableDiscoveryEnumeration = true)]
    public void Each_row_of_one_test_case_has_its_own_verdict(bool leak) =>
        Leaks.Track(leak ? new Editor() : new Editor().Close());

    // Passed, Failed
    // says: event Changed
    [Theory, InlineData(false), InlineData(true)]
    public void A_generic_test_is_checked<T>(T leak) => Leaks.Track(leak is true ? new Editor() : new Editor().Close());

    public void Dispose()
    {
        if (closeOnDispose)
            fromConstructor!.Close();
        fromConstructor = null;
    }
}

/// <summary>xUnit goes on inline from where a teardown ends, on top of that method's frame.</summary>
[DetectLeaks]
public sealed class XunitTearDownTests : IAsyncLifetime
{
    private Editor? editor = Leaks.Track(new Editor());
    private bool closeOnDispose;

    // Passed, Failed
    // says: event Changed
    [Theory, InlineData(false), InlineData(true)]
    public void The_frame_of_a_finished_async_teardown_holds_nothing(bool leak) => closeOnDispose = !leak;

    public Lifecycle InitializeAsync() => Lifecycle.CompletedTask;

    public async Lifecycle DisposeAsync()
    {
        await Task.Delay(10).ConfigureAwait(false);
        if (closeOnDispose)
            editor!.Close().Close();
        editor = null;
    }
}
