using LeakCheck;

namespace Shop;

[TestClass, DetectLeaks]
public class OwnOutcomeTests : Fixture
{
    [MustBeCollected]
    public Editor? Current { get; set; }

    // Failed
    // says: the total is wrong
    // never says: still alive
    [Test]
    public void A_failed_assertion_keeps_its_own_failure() => Assert.Fail("the total is wrong");

    // Failed
    // says: the disk is full
    // never says: still alive
    [Test]
    public async Task An_exception_in_an_async_test_keeps_its_own_failure()
    {
        await Task.Yield();
        throw new IOException("the disk is full");
    }

    // Skipped
    // never says: still alive
    [SkippableTest]
    public void A_test_that_skips_itself_stays_skipped() => Skip("not today");

    protected override void SetUp() => Current = Leaks.Track(new Editor());
}
