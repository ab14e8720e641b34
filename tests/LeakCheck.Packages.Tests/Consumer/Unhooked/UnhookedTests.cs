using LeakCheck;

namespace Shop;

/// <summary>What is left of the hook when a release of MSTest has moved the internals that it needs.</summary>
[TestClass]
public static class BrokenHook
{
    [GlobalTestInitialize]
    public static void Verify(TestContext context) => LeakCheckHookAttribute.Verify(typeof(BrokenHook), context);
}

[TestClass]
public class UnhookedTests
{
    // Passed
    [Test]
    public void A_test_that_needs_no_hook_still_runs() => LeakAssert.CollectedAfter(() => new Editor().Close());

    // Failed
    // says: could not hook into this version or mode of MSTest
    [Test, DetectLeaks]
    public void DetectLeaks_does_not_pass_unchecked() => App.Settings.Save();

    // Failed
    // says: Editor is still alive
    // says: do not exclude the package's build assets
    [Test]
    public void Without_the_inspector_a_leak_still_fails_and_says_why_it_has_no_trace() => LeakAssert.CollectedAfter(() => new Editor());
}

[TestClass]
public class UnhookedMemberTests
{
    [MustBeCollected]
    public Editor? Current { get; set; }

    // Failed
    // says: could not hook into this version or mode of MSTest
    [Test]
    public void MustBeCollected_does_not_pass_unchecked() => Current = new Editor();
}
