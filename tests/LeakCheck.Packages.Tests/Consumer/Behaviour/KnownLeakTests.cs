using LeakCheck;

namespace Shop;

[TestClass, DetectLeaks, KnownLeak("App.Archive", "the archive is never emptied")]
public class KnownLeakTests : Fixture
{
    // Passed
    // prints: Known leak: the vendor has a fix coming
    // prints: event Changed
    [Test, KnownLeak("Settings.Changed", "the vendor has a fix coming")]
    public void A_known_leak_is_reported_and_does_not_fail() => Leaks.Track(new Editor());

    // Failed
    // says: event Changed
    [Test]
    public void One_tests_known_leak_does_not_cover_another_test() => Leaks.Track(new Editor());

    // Passed
    // prints: the archive is never emptied
    [Test, KnownLeak("Shop.Settings.Changed", "the vendor has a fix coming")]
    public void Known_leaks_of_the_test_and_its_class_add_up() => App.Archive.Enqueue(Leaks.Track(new Editor()));

    // Failed
    // says: App.Recent
    [Test, KnownLeak("Settings.Changed", "the vendor has a fix coming")]
    public void A_known_leak_does_not_hide_a_second_holder() => App.Recent.Enqueue(Leaks.Track(new Editor()));

    // Passed
    // prints: the vendor has a fix coming
    [Test, KnownLeak("Settings.Changed", "the vendor has a fix coming")]
    public async Task A_known_leak_also_covers_the_tests_assertions()
    {
        await Task.Yield();
        LeakAssert.Collected(new Editor());
    }

    // Failed
    // says: Settings has no field, event or auto-property called Chnaged. It has Changed.
    [Test, KnownLeak("Settings.Chnaged", "a typo")]
    public void A_known_leak_that_names_no_member_fails_even_without_a_leak() => App.Settings.Save();

    // Failed
    // says: has a blank argument
    [Test, KnownLeak("Settings.Changed", " ")]
    public void A_known_leak_needs_a_reason() => App.Settings.Save();
}
