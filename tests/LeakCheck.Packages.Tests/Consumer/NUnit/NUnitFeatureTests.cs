using LeakCheck;

namespace Shop.Grouped;

[SetUpFixture, DetectLeaks]
public class Group;

/// <summary>Only the set-up fixture above has <c>[DetectLeaks]</c>.</summary>
public class NUnitFeatureTests
{
    private static IEnumerable<TestCaseData> Editors =>
        [new TestCaseData(new Editor().Close()).SetArgDisplayNames("closed"), new TestCaseData(new Editor()).SetArgDisplayNames("open")];

    // Passed, Failed
    // says: event Changed
    [TestCase(false), TestCase(true), Property("Timeout", 600_000)]
    public void A_test_that_a_timeout_moves_to_another_thread_is_checked(bool leak) => Open(leak);

    // Passed, Failed
    // says: event Changed
    [TestCase(false), TestCase(true)]
    public void A_test_that_ends_with_Assert_Pass_is_checked(bool leak)
    {
        Open(leak);
        Assert.Pass();
    }

    // Failed
    // says: event Changed
    [Test]
    public void A_warning_does_not_hide_a_leak()
    {
        Open(leak: true);
        Assert.Warn("slow");
    }

    // Passed, Failed
    // says: event Changed
    [TestCaseSource(nameof(Editors))]
    public void A_test_case_argument_does_not_count_as_a_holder(Editor editor) => LeakAssert.Collected(editor);

    private static void Open(bool leak) => Leaks.Track(leak ? new Editor() : new Editor().Close());
}
