using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

/// <summary>For a library that only advises, and so leaves the steps to the general rules.</summary>
internal abstract class AdviceTest : HeapTest
{
    /// <summary>Asserts that the object has one holder, whose cause and advice contain these.</summary>
    protected void AssertAdvised(object subject, LeakKind kind, string cause, string advice)
    {
        var leak = LeakOf(subject);
        Assert.That(leak.Traces.Select(trace => trace.Kind), Is.All.EqualTo(kind), leak.ToString());
        Assert.That(leak.Traces[0].Cause, Does.Contain(cause), leak.ToString());
        Assert.That(leak.Traces[0].Advice, Does.Contain(advice), leak.ToString());
    }

    /// <summary>Stages an event of the user's behind the library's reference, which must be blamed instead.</summary>
    protected void AssertNearerEventWins(Action<object> hold)
    {
        var (page, settings) = (new Page(), new Settings());
        page.Open(settings);
        hold(settings);

        Assert.That(Blamed(LeakOf(page)), Is.EqualTo(["Settings.Changed"]));
        page.Close(settings);
        AssertReleased(page);
    }
}
