using LeakCheck.Analysis.Tests.Heaps;
using Microsoft.Extensions.DependencyInjection;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class HttpClientFactoriesTests : AdviceTest
{
    protected override IEnumerable<Type> MoreRoots => [ObjectHeap.TimerQueue];

    [Test]
    public void A_handler_outlives_its_container_unless_it_never_expires()
    {
        using Auth pooled = new(), lasting = new();
        Use(pooled, TimeSpan.FromHours(1));
        Use(lasting, Timeout.InfiniteTimeSpan);

        AssertAdvised(pooled, LeakKind.Timer, "is kept by IHttpClientFactory", "SetHandlerLifetime");
        Assert.That(LeakOf(pooled).Traces, Has.Count.EqualTo(1), LeakOf(pooled).ToString());
        AssertReleased(lasting);
    }

    private static void Use(Auth auth, TimeSpan lifetime)
    {
        var services = new ServiceCollection();
        services.AddHttpClient("shop").AddHttpMessageHandler(() => auth).SetHandlerLifetime(lifetime);
        using var provider = services.BuildServiceProvider();
        provider.GetRequiredService<IHttpClientFactory>().CreateClient("shop").Dispose();
    }

    private sealed class Auth : DelegatingHandler;
}
