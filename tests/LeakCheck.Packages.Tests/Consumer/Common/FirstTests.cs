using LeakCheck;

namespace Shop;

/// <summary>What a new user tries first: each way to ask, with and without a leak.</summary>
[TestClass]
public class FirstTests : Fixture
{
    [MustBeCollected]
    private Editor? current;

    // Passed
    [Test]
    public void Collected_passes_for_a_closed_editor()
    {
        var editor = new Editor();
        editor.Close();
        LeakAssert.Collected(editor);
    }

    // Failed
    // says: `editor` (Editor) is still alive
    // says: static App.Settings
    // says: event Changed
    // says: Shop.cs:
    // never says: System.Collections
    [Test]
    public void Collected_shows_what_holds_an_open_editor()
    {
        var editor = new Editor();
        LeakAssert.Collected(editor);
    }

    // Passed
    [Test, DetectLeaks]
    public void A_tracked_object_that_is_released_passes() => Leaks.Track(new Editor()).Close();

    // Failed
    // says: `editor` (Editor) is still alive
    // says: static App.Settings
    // says: event Changed
    [Test, DetectLeaks]
    public void A_tracked_object_that_is_held_fails_with_its_trace()
    {
        var editor = new Editor();
        Leaks.Track(editor);
    }

    // Passed
    [Test]
    public void A_marked_field_whose_object_is_released_passes()
    {
        current = new Editor();
        current.Close();
    }

    // Failed
    // says: `current` (Editor) is still alive
    // says: event Changed
    [Test]
    public void A_marked_field_whose_object_is_held_fails_with_its_trace() => current = new Editor();
}
