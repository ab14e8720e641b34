using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

/// <summary>Only a real heap has real sizes.</summary>
public class RetainedSizeTests : DiagnosisTest
{
    [Test]
    public void The_retained_size_counts_only_what_nothing_else_holds()
    {
        var failure = FailureOf(() => LeakAssert.CollectedAfter(Open, NoWait));

        Assert.That(failure.Leaks.Single().RetainedBytes, Is.InRange(100_000, 100_500));

        static Page Open()
        {
            var page = new Page { Content = new[] { new byte[100_000], App.Keep(new byte[900_000]) } };
            page.Open(App.Settings);
            return page;
        }
    }
}
