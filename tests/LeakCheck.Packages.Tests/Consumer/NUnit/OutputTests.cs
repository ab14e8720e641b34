using LeakCheck;

namespace Shop;

public class OutputTests
{
    // Failed
    // says: Editor is still alive
    // never says: LeakException
    // never says: Leaks:
    // prints: the test's own line
    [Test]
    public async Task A_failed_check_reads_as_a_failed_assertion()
    {
        TestContext.Out.WriteLine("the test's own line");
        await Task.Yield();
        LeakAssert.CollectedAfter(() => new Editor());
    }

    // Failed
    // says: the total is wrong
    // never says: still alive
    [Test]
    public void A_leak_that_the_test_caught_does_not_replace_its_failure()
    {
        Assert.Throws<LeakException>(() => LeakAssert.CollectedAfter(() => new Editor()));
        throw new IOException("the total is wrong");
    }
}
