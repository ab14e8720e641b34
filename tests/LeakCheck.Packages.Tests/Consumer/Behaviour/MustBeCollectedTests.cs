using LeakCheck;

namespace Shop;

public abstract class EditorFixture : Fixture
{
    [MustBeCollected]
    private Editor? inherited;

    protected Editor Keep(Editor editor) => inherited = editor;
}

/// <summary>There is no <c>[DetectLeaks]</c> here, so only the hook that the package adds can act.</summary>
[TestClass]
public class MustBeCollectedTests : EditorFixture
{
    [MustBeCollected]
    public Editor? Current { get; private set; }

    [MustBeCollected]
    private static Editor? Shared { get; set; }

    // Passed, Failed, Passed
    // says: `Current` (Editor) is still alive
    [Cases, Case(0), Case(1), Case(2)]
    public void A_property_is_checked_and_one_tests_leak_does_not_fail_the_next(int number)
    {
        if (number < 2)
            Current = Open(leak: number == 1);
    }

    // Passed, Failed
    // says: `inherited` (Editor) is still alive
    [Cases, Case(false), Case(true)]
    public void A_private_field_of_a_base_class_is_checked(bool leak) => Keep(Open(leak));

    // Passed, Failed
    // says: `Shared` (Editor) is still alive
    [Cases, Case(false), Case(true)]
    public void A_static_member_is_checked(bool leak) => Shared = Open(leak);

    // Passed, Failed
    // says: `Current` (Editor) is still alive
    [Cases, Case(false), Case(true)]
    public async Task The_value_is_read_when_an_async_test_has_finished(bool leak)
    {
        await Task.Delay(10);
        Current = Open(leak);
    }

    // Passed
    [Test, SkipLeakDetection("stays open")]
    public void SkipLeakDetection_also_opts_out_of_marked_members() => Current = new Editor();

    private static Editor Open(bool leak) => leak ? new Editor() : new Editor().Close();
}

[TestClass]
public class ClearedMemberTests : Fixture
{
    [MustBeCollected]
    private Editor? editor;

    // Passed, Failed
    // says: `editor` (Editor) is still alive
    [Cases, Case(false), Case(true)]
    public void A_member_that_teardown_clears_is_still_checked(bool leak)
    {
        if (!leak)
            editor!.Close();
    }

    // Passed, Failed
    // says: `editor` (Editor) is still alive
    [Cases, Case(false), Case(true)]
    public void A_member_that_the_test_clears_is_still_checked(bool leak)
    {
        if (!leak)
            editor!.Close();
        editor = null;
    }

    protected override void SetUp() => editor = new Editor();

    protected override void TearDown() => editor = null;
}
