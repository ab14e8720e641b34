namespace LeakCheck.Desktop.Cases;

/// <summary>Each test stages a leak, reads the advice, follows it, and sees the object collected.</summary>
[Apartment(ApartmentState.STA)]
internal abstract class AdviceTest
{
    /// <summary>Lets the framework finish the work that it has queued.</summary>
    protected abstract void Pump();

    /// <param name="scenario">Returns the object, having followed the advice if its argument says so.</param>
    /// <param name="cause">What the cause of the only holder contains.</param>
    /// <param name="advice">What its advice contains.</param>
    protected void AssertAdvised(Func<bool, object> scenario, string cause, string advice)
    {
        var patient = new LeakOptions { Pump = Pump, Timeout = TimeSpan.FromSeconds(60) };
        LeakAssert.CollectedAfter(() => scenario(true), patient);

        var hasty = new LeakOptions { Pump = Pump, Timeout = TimeSpan.Zero };
        var failure = Assert.Throws<LeakException>(() => LeakAssert.CollectedAfter(() => scenario(false), hasty))!;
        var traces = failure.Leaks[0].Traces;
        Assert.That(traces.Select(trace => trace.Cause), Has.All.Contains(cause), failure.Message);
        Assert.That(traces[0].Advice, Does.Contain(advice), failure.Message);
    }
}
