using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class RegisteredWaitsTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [RuntimeType("System.Threading.PortableThreadPool")];

    [Test]
    public void A_registered_wait_is_named()
    {
        var page = new Page();
        using var signal = new ManualResetEvent(false);
        var wait = ThreadPool.RegisterWaitForSingleObject(signal, page.OnSignal, null, Timeout.Infinite, true);
        Assert.That(
            LeakOf(page).Traces.Select(trace => (trace.Kind, trace.BlamedReference)),
            Is.EqualTo([(LeakKind.Subscription, "registered wait that calls Page.OnSignal")]));

        wait.Unregister(null);

        // The thread that waits removes it, a moment later.
        SpinWait.SpinUntil(() => LeaksOf([(page, null)]).Count == 0, TimeSpan.FromSeconds(30));
        AssertReleased(page);
    }
}
