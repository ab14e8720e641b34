using LeakCheck;

namespace Shop;

[DetectLeaks]
public class CancellationTests
{
    // Passed, Failed
    // says: event Changed
    [TestCase(false), TestCase(true), CancelAfter(600_000)]
    public void A_cancellable_test_is_checked(bool leak) => Leaks.Track(leak ? new Editor() : new Editor().Close());
}
