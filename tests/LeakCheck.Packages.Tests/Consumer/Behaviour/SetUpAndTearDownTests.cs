using LeakCheck;

namespace Shop;

[TestClass, DetectLeaks]
public class SetUpTests : Fixture
{
    private Editor? editor;

    // Passed, Failed
    // says: Editor is still alive
    [Cases, Case(false), Case(true)]
    public void Setup_can_track(bool leak)
    {
        if (!leak)
            editor!.Close();
    }

    protected override void SetUp() => editor = Leaks.Track(new Editor());

    protected override void TearDown() => editor = null;
}

[TestClass, DetectLeaks]
public class TearDownTests : Fixture
{
    private Action? last;

    // Passed
    [Test]
    public void The_check_comes_after_teardown()
    {
        var editor = Leaks.Track(new Editor());
        last = () => editor.Close();
    }

    // Failed
    // says: Editor is still alive
    [Test]
    public void Teardown_can_track() => last = () => Leaks.Track(new Editor());

    // Failed
    // says: teardown broke
    // never says: still alive
    [Test]
    public void A_failed_teardown_keeps_its_own_failure()
    {
        Leaks.Track(new Editor());
        last = () => throw new InvalidOperationException("teardown broke");
    }

    protected override void TearDown() => Interlocked.Exchange(ref last, null)?.Invoke();
}

[TestClass, DetectLeaks]
public class BrokenSetUpTests : Fixture
{
    // Failed
    // says: setup broke
    // never says: still alive
    // never says: LeakCheck could not
    [Test]
    public void A_failed_setup_keeps_its_own_failure() => App.Settings.Save();

    protected override void SetUp()
    {
        Leaks.Track(new Editor());
        throw new InvalidOperationException("setup broke");
    }
}
