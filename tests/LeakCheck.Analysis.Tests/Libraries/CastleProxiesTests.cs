using Castle.DynamicProxy;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class CastleProxiesTests : HeapTest
{
    [Test]
    public void A_proxy_goes_by_its_interface_and_leads_to_its_target()
    {
        var page = new Page();
        App.State = new ProxyGenerator().CreateInterfaceProxyWithTarget<IDisposable>(page);
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is kept by the IDisposable in the static App.State.

              static App.State                    IDisposable ← cut here, at CastleProxiesTests.cs:#
              └─ the object that it forwards to   Page (keeps # alive)

            Fix: when the Page is done, clear App.State or make the IDisposable let go of it.
                 The assignment is at CastleProxiesTests.cs:#,
                 in CastleProxiesTests.A_proxy_goes_by_its_interface_and_leads_to_its_target.
            Leak 02808265
            """);

        App.State = null;
        AssertReleased(page);
    }

    [Test]
    public void An_interceptor_is_told_from_the_target()
    {
        var interceptor = new Recorder();
        App.State = new ProxyGenerator().CreateInterfaceProxyWithoutTarget<INavigator>(interceptor);
        AssertLeaks(interceptor, LeakKind.StaticField, """
            `interceptor` (CastleProxiesTests.Recorder) is still alive: it is kept by the INavigator in the static App.State.

              static App.State     INavigator ← cut here, at CastleProxiesTests.cs:#
              └─ its interceptor   CastleProxiesTests.Recorder (keeps # alive)

            Fix: when the CastleProxiesTests.Recorder is done, clear App.State or make the INavigator let go of it.
                 The assignment is at CastleProxiesTests.cs:#, in CastleProxiesTests.An_interceptor_is_told_from_the_target.
            Leak 379b8049
            """);

        App.State = null;
        AssertReleased(interceptor);
    }

    private sealed class Recorder : IInterceptor
    {
        public void Intercept(IInvocation invocation) => invocation.Proceed();
    }
}
