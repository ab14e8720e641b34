using System.Reactive.Linq;
using System.Reactive.Subjects;
using System.Threading.Channels;
using LeakCheck.Tests.Verdict;
using Microsoft.Extensions.DependencyInjection;

namespace LeakCheck.Tests.Counting;

/// <summary>Round trips through real libraries, each as it should be written and with its usual mistake.</summary>
[Category("Slow")]
public class LibraryGrowthTests
{
    [Test]
    public void A_subscription_passes_if_it_is_disposed()
    {
        using var prices = new Subject<int>();
        LeakAssert.NoGrowth(() => Watch(new Page()).Dispose());
        var leak = Expect.Leak(() => LeakAssert.NoGrowth(() => Watch(new Page()), Expect.AtOnce));
        Assert.That(leak.TypeName, Is.EqualTo("Page"));

        IDisposable Watch(Page page) => prices.Where(price => price > 0).Subscribe(price => page.Content = price);
    }

    [Test]
    public void A_replay_passes_if_it_has_a_limit()
    {
        using var bounded = new ReplaySubject<Page>(500);
        using var endless = new ReplaySubject<Page>();
        LeakAssert.NoGrowth(() => bounded.OnNext(new Page()));
        Expect.Leak(() => LeakAssert.NoGrowth(() => endless.OnNext(new Page()), Expect.AtOnce));
    }

    [Test]
    public void A_disposable_service_passes_from_a_scope_and_fails_from_the_root()
    {
        using var services = new ServiceCollection().AddTransient<Session>().BuildServiceProvider();
        LeakAssert.NoGrowth(() =>
        {
            using var scope = services.CreateScope();
            scope.ServiceProvider.GetRequiredService<Session>();
        });

        var leak = Expect.Leak(() => LeakAssert.NoGrowth(services.GetRequiredService<Session>, Expect.AtOnce));
        Assert.That(leak.TypeName, Does.EndWith("Session"));
    }

    [Test]
    public async Task A_channel_passes_if_it_drops_its_oldest_items()
    {
        var options = new BoundedChannelOptions(1000) { FullMode = BoundedChannelFullMode.DropOldest };
        await Fill(Channel.CreateBounded<Page>(options));
        Assert.That((await Expect.LeakAsync(Fill(Channel.CreateUnbounded<Page>()))).TypeName, Is.EqualTo("Page"));

        static Task Fill(Channel<Page> channel) =>
            LeakAssert.NoGrowthAsync(async () => await channel.Writer.WriteAsync(new Page()), Expect.AtOnce);
    }

    [Test]
    public async Task A_request_passes_unless_it_adds_a_default_header_each_time()
    {
        using var client = new HttpClient(new StubHandler());
        await LeakAssert.NoGrowthAsync(() => client.GetStringAsync(new Uri("http://shop.invalid/")));

        var leak = await Expect.LeakAsync(LeakAssert.NoGrowthAsync(
            () =>
            {
                client.DefaultRequestHeaders.Add("X-Trace", Guid.NewGuid().ToString());
                return client.GetStringAsync(new Uri("http://shop.invalid/"));
            },
            Expect.AtOnce with { MaxRoundTrips = 256 }));
        Assert.That(leak.ToString(), Does.Contain("client"));
    }

    private sealed class Session : IDisposable
    {
        public void Dispose()
        {
        }
    }

    private sealed class StubHandler : HttpMessageHandler
    {
        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken)
        {
            await Task.Yield();
            return new HttpResponseMessage { Content = new StringContent("ok") };
        }
    }
}
