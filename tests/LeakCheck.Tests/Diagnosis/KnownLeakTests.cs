using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

/// <summary>How a check treats the known leaks in its options.</summary>
public class KnownLeakTests : DiagnosisTest
{
    [TestCase("Settings.Changed")]
    [TestCase("LeakCheck.Tests.Diagnosis.Settings.Changed")]
    [TestCase("App.Settings")]
    public void A_leak_through_a_known_reference_passes(string reference)
    {
        var page = Page.Opened();

        LeakAssert.Collected(page, Knowing(reference));
        Assert.That(FailureOf(() => LeakAssert.Collected(page, Knowing("Settings.Saved"))).Leaks[0].IsKnown, Is.False);
    }

    [Test]
    public void A_known_leak_that_names_no_member_is_an_error() =>
        Assert.That(() => LeakAssert.Collected(new Page(), Knowing("Settings.Chagned")), Throws.ArgumentException.With.Message.Contains("names no member"));

    private static LeakOptions Knowing(string reference) => NoWait with { KnownLeaks = [new KnownLeak(reference, "the vendor has a fix in hand")] };
}
