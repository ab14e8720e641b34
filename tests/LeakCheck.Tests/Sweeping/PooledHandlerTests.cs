using Microsoft.Extensions.DependencyInjection;

namespace LeakCheck.Tests.Sweeping;

internal sealed class PooledHandlerTests : SweptSuite
{
    [Test]
    public void A_handler_that_only_its_factory_still_has_passes() =>
        Assert.That(Test(() => Use(() => new Auth())), Is.Empty);

    [Test]
    public void One_that_is_subscribed_as_well_fails()
    {
        var leaks = Test(() => Use(() => new Auth().Listening()));

        Assert.That(leaks.Single().Traces.Select(trace => trace.BlamedReference), Does.Contain("Town.Bell"));
    }

    private static void Use(Func<DelegatingHandler> make)
    {
        var services = new ServiceCollection();
        services.AddHttpClient("shop").AddHttpMessageHandler(make).SetHandlerLifetime(TimeSpan.FromHours(1));
        using var provider = services.BuildServiceProvider();
        provider.GetRequiredService<IHttpClientFactory>().CreateClient("shop").Dispose();
    }

    private sealed class Auth : DelegatingHandler
    {
        private int expiries;

        public Auth Listening()
        {
            Town.Bell += () => expiries++;
            return this;
        }
    }
}
