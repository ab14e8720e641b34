using LeakCheck;

namespace Shop;

public class CoreOnlyTests
{
    [MustBeCollected]
    public Editor? Unchecked { get; set; }

    // Passed
    [Test]
    public void An_assertion_needs_no_hook_to_pass() => LeakAssert.Collected(new Editor().Close());

    // Failed
    // says: event Changed
    // never says: Leaks:
    [Test]
    public void An_assertion_needs_no_hook_to_fail() => LeakAssert.Collected(new Editor());

    // Failed
    // says: the attribute comes with LeakCheck.NUnit
    [Test]
    public void Track_names_the_missing_package() => Leaks.Track(new Editor()).Close();
}
