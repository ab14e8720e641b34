using LeakCheck;

namespace Shop;

[DetectLeaks, FixtureLifeCycle(LifeCycle.InstancePerTestCase), Parallelizable(ParallelScope.All)]
public sealed class InstancePerTestTests : IDisposable
{
    private readonly Settings own = new();
    private Editor? fromConstructor = Leaks.Track(new Editor());
    private bool closeOnDispose = true;

    [MustBeCollected]
    public Editor? Current { get; set; }

    // Passed, Failed
    // says: Editor is still alive
    [TestCase(false), TestCase(true)]
    public void The_constructor_can_track_and_the_check_comes_after_Dispose(bool leak) => closeOnDispose = !leak;

    // Passed, Failed
    // says: `Current` (Editor) is still alive
    [TestCase(false), TestCase(true)]
    public void A_member_of_a_per_test_instance_is_checked(bool leak) => Current = leak ? new Editor(own) : new Editor(own).Close();

    public void Dispose()
    {
        if (closeOnDispose)
            fromConstructor!.Close();
        fromConstructor = null;
    }
}

[DetectLeaks]
public class OneTimeSetUpTests
{
    [OneTimeSetUp]
    public void Open() => Leaks.Track(new Editor());

    // Failed
    // says: Leaks.Track was called outside a [DetectLeaks] test
    [Test]
    public void One_time_setup_cannot_track() => App.Settings.Save();
}

[TestFixture(typeof(Editor)), DetectLeaks]
public class GenericFixtureTests<T>
{
    // Passed, Failed
    // says: event Changed
    [TestCase(false), TestCase(true)]
    public void A_generic_test_of_a_generic_fixture_is_checked<TCase>(TCase leak) => Leaks.Track(leak is true ? new Editor() : new Editor().Close());
}

[DetectLeaks]
public static class StaticTests
{
    // Passed, Failed
    // says: event Changed
    [TestCase(false), TestCase(true)]
    public static void A_static_test_is_checked(bool leak) => Leaks.Track(leak ? new Editor() : new Editor().Close());
}
