using Microsoft.Extensions.DependencyInjection;
using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

/// <summary>The advice that depends on threads, or on which of the user's methods have returned.</summary>
public sealed class BlameTests : DiagnosisTest
{
    [Test]
    public void A_service_that_keeps_a_timer_a_loop_and_a_thread_is_one_leak()
    {
        var broker = new Broker();

        var trace = LeakOf(broker).Traces.Single();
        Assert.That(trace.Cause, Does.StartWith("it was never disposed"));
        Assert.That(trace.Advice, Does.StartWith("dispose the BlameTests.Broker"));
        broker.Dispose();
        LeakAssert.Collected(broker);
    }

    [Test]
    public void A_service_whose_disposal_has_a_helper_stop_its_loop_was_never_disposed()
    {
        var station = new Station();

        Assert.That(LeakOf(station).Traces.Single().Cause, Does.StartWith("it was never disposed"));
        station.Halt();
        LeakAssert.Collected(station, Verdict.Expect.Patiently);
    }

    [Test]
    public void A_scope_that_was_disposed_is_not_blamed_for_what_a_singleton_keeps()
    {
        var services = new ServiceCollection().AddSingleton<Pricing>().AddScoped<Page>();
        var provider = App.Keep(services.BuildServiceProvider());
        var page = Quote(provider);

        var leak = LeakOf(page);
        Assert.That(leak.Advice, Does.StartWith("clear BlameTests.Pricing.Last"));
        Assert.That(leak.Advice, Does.Contain("in BlameTests.Quote"));
        provider.GetRequiredService<Pricing>().Last = null;
        LeakAssert.Collected(page);
    }

    [Test]
    public void A_registration_that_the_running_test_has_yet_to_dispose_is_still_blamed()
    {
        var (page, source) = (new Page(), App.Keep(new CancellationTokenSource()));
        using (source.Token.Register(page.Refresh))
            Assert.That(LeakOf(page).Advice, Does.Contain("has not undone it"));

        LeakAssert.Collected(page);
    }

    [Test]
    public void A_variable_in_an_expression_tree_is_used_and_keeps_the_signature_that_it_had()
    {
        var page = new Page();
        var handler = Search(page);
        App.Settings.Changed += handler;

        var trace = LeakOf(page).Traces.Single();
        Assert.That(trace.Kind, Is.EqualTo(LeakKind.InstanceEvent));
        Assert.That(trace.FormerSignatures, Does.Contain("c7d68ad6"));
        App.Settings.Changed -= handler;
        LeakAssert.Collected(page);
    }

    private static EventHandler Search(Page page) =>
        (_, _) => _ = Array.Empty<Page>().AsQueryable().Any(other => other == page);

    private static Page Quote(ServiceProvider provider)
    {
        using var scope = provider.CreateScope();
        return provider.GetRequiredService<Pricing>().Last = scope.ServiceProvider.GetRequiredService<Page>();
    }

#pragma warning disable CA1812 // The container makes it.
    private sealed class Pricing
    {
        public Page? Last { get; set; }
    }
#pragma warning restore CA1812

    private sealed class Station : IDisposable
    {
        private readonly Brake brake = new();
        private int rounds;

        public Station() => _ = RunAsync();

        /// <summary>All that <see cref="Dispose"/> does. A test that calls that might have disposed it already.</summary>
        public void Halt() => brake.Pull();

        public void Dispose() => Halt();

        private async Task RunAsync()
        {
            await Task.Delay(TimeSpan.FromHours(1), brake.Token).ConfigureAwait(false);
            rounds++;
        }
    }

#pragma warning disable CA1001 // A source without a timer needs no disposal.
    private sealed class Brake
    {
        private readonly CancellationTokenSource source = new();

        public CancellationToken Token => source.Token;

        public void Pull() => source.Cancel();
    }
#pragma warning restore CA1001

    private sealed class Broker : IDisposable
    {
        private readonly CancellationTokenSource stop = new();
        private readonly Timer sweep;
        private int depth;

        public Broker()
        {
            using var started = new ManualResetEventSlim();
            sweep = new Timer(_ => depth = 0, null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            sweep.Change(TimeSpan.FromHours(1), TimeSpan.FromHours(1));
            _ = PollAsync();
            new Thread(Work) { IsBackground = true }.Start(started);
            started.Wait();
        }

        public void Dispose()
        {
            stop.Cancel();
            sweep.Dispose();
        }

        private void Work(object? started)
        {
            ((ManualResetEventSlim)started!).Set();
            stop.Token.WaitHandle.WaitOne();
            depth++;
        }

        private async Task PollAsync()
        {
            await Task.Delay(Timeout.Infinite, stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            depth++;
        }
    }
}
