namespace LeakCheck.Manual.Tests.Examples;

internal sealed class Pumps
{
    [Test]
    public void A_pump_runs_the_queue()
    {
        var (loop, page) = (new GameLoop(), new Page());
        loop.Post(page.Caption());
        LeakAssert.Retained(page);                                              // passes: the work is queued
        LeakAssert.Collected(page, new LeakOptions { Pump = loop.RunFrame });   // passes
    }
}
