using LeakCheck;

namespace Shop;

[TestClass, DetectLeaks]
public class TrackingTests : Fixture
{
    private static readonly AsyncLocal<Editor> Ambient = new();

    private readonly Settings own = new();

    public Editor? Kept { get; set; }

    // Passed
    [Test]
    public void A_test_that_tracks_nothing_passes() => App.Settings.Save();

    // Passed, Failed, Passed
    // says: Editor is still alive
    [Cases, Case(0), Case(1), Case(2)]
    public void Each_case_has_its_own_verdict(int number) => Open(leak: number == 1);

    // Passed, Failed
    // says: event Changed
    [Cases, Case(false), Case(true)]
    public async Task An_async_test_is_checked_when_it_has_finished(bool leak)
    {
        var editor = Leaks.Track(new Editor());
        await Task.Delay(10);
        if (!leak)
            editor.Close();
    }

    // Passed, Failed
    // says: Editor is still alive
    [Cases, Case(false), Case(true)]
    public Task The_thread_pool_can_track(bool leak) => Task.Run(() => Open(leak));

    // Passed, Failed
    // says: 100 Editor objects are still alive
    [Cases, Case(false), Case(true)]
    public void Many_threads_can_track_at_once(bool leak)
    {
        var threads = Enumerable.Range(0, 100).Select(_ => new Thread(() => Open(leak))).ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
    }

    // Failed
    // says: `editor` (Editor) is still alive
    // never says: 2 Editor objects
    [Test]
    public void An_object_tracked_twice_is_reported_once()
    {
        var editor = Leaks.Track(new Editor());
        Leaks.Track(editor);
    }

    // Failed
    // says: 2 separate leaks
    // says: event Changed
    // says: App.Recent
    [Test]
    public void Every_leak_of_a_test_is_reported()
    {
        Leaks.Track(new Editor());
        App.Recent.Enqueue(Leaks.Track(new Editor()).Close());
    }

    // Failed
    // says: event Changed
    [Test]
    public void A_publisher_that_the_fixture_owns_is_a_holder() => Leaks.Track(new Editor(own));

    // Failed
    // says: the fixture's property Kept
    // says: mark the fixture's member [MustBeCollected]
    [Test]
    public void A_member_that_still_holds_the_object_after_teardown_is_named() => Kept = Leaks.Track(new Editor()).Close();

    // Failed
    // says: Tracked at Opener.cs:12.
    // never says: Opener.cs:11
    [Test]
    public void The_failure_says_where_the_survivor_was_tracked()
    {
#line 11 "Opener.cs"
        Leaks.Track(new Editor()).Close();
        Leaks.Track(new Editor());
#line default
    }

    // Passed
    [Test]
    public void An_async_local_ends_with_its_test() => Ambient.Value = Leaks.Track(new Editor()).Close();

    private static void Open(bool leak)
    {
        var editor = Leaks.Track(new Editor());
        if (!leak)
            editor.Close();
    }
}
