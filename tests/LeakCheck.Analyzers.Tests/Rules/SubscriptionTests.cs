using LeakCheck.Analyzers.Tests.Harness;

namespace LeakCheck.Analyzers.Tests.Rules;

public class SubscriptionTests
{
    [Test]
    public Task A_dropped_subscription_is_seen() => Markup.VerifyAsync("""
        using Microsoft.Extensions.Configuration;
        using Microsoft.Extensions.Options;
        using Microsoft.Extensions.Primitives;

        class Owner : Listener
        {
            readonly IDisposable forgotten;

            public Owner(Hub hub, IOptionsMonitor<string> options, IConfiguration settings, CancellationToken stopping)
            {
                {|LEAK121:hub.Prices.Where(price => price > 0).Subscribe(_ => Count())|};
                _ = {|LEAK121:options.OnChange(_ => Count())|};
                var unused = {|LEAK121:hub.Stopping.Token.Register(Count)|};
                forgotten = {|LEAK123:stopping.Register(state => ((Owner)state).Count(), this)|};
                {|LEAK121:ChangeToken.OnChange(settings.GetReloadToken, Count)|};
                {|LEAK121:ChangeToken.OnChange(() => settings.GetReloadToken(), Count)|};
                {|LEAK121:Observable.Interval(TimeSpan.FromHours(1)).Subscribe(_ => Count())|};
            }

            public interface ILifecycle { IDisposable OnStart(Action start); }
            public void Join(ILifecycle lifecycle) => {|LEAK123:lifecycle.OnStart(Count)|};
        }
        """);

    [Test]
    public Task A_subscription_that_is_kept_or_ends_or_is_owned_is_left_alone() => Markup.VerifyAsync("""
        class Owner(Hub hub, List<IDisposable> all) : Listener
        {
            readonly Hub own = new();
            IDisposable kept;

            public IDisposable Run(CancellationToken operation)
            {
                kept = hub.Prices.Subscribe(_ => Count());
                all.Add(hub.Prices.Subscribe(_ => Count()));
                using var scoped = hub.Stopping.Token.Register(Count);
                using (hub.Stopping.Token.Register(Count)) { }
                hub.Prices.Subscribe(Console.WriteLine);
                hub.Prices.TakeUntil(own.Prices).Subscribe(_ => Count());
                own.Prices.Subscribe(_ => Count());
                System.Reactive.Concurrency.Scheduler.Schedule(System.Reactive.Concurrency.Scheduler.Default, Count);
                operation.Register(Count);
                return hub.Prices.Subscribe(_ => Count());
            }

            public void Dispose() => kept.Dispose();
        }
        """);

    [Test]
    public Task Only_a_timer_that_repeats_and_that_nothing_can_stop_is_seen() => Markup.VerifyAsync("""
        class Owner : Listener
        {
            Timer running, once, disposed, idle;
            readonly System.Timers.Timer started = {|LEAK122:new(1000)|}, stopped = new(1000), unstarted = new(1000);

            void Run()
            {
                running = {|LEAK122:new Timer(_ => Count(), null, 0, 1000)|};
                once = new Timer(_ => Count(), null, 1000, Timeout.Infinite);
                disposed = new Timer(_ => Count(), null, 0, 1000);
                idle = new Timer(_ => { }, null, 0, 1000);
                var collectable = new Timer(_ => Count(), null, 0, 1000);
                started.Elapsed += (_, _) => Count();
                stopped.Elapsed += (_, _) => stopped.Stop();
                unstarted.Elapsed += (_, _) => Count();
                started.Start();
                stopped.Start();
                var local = {|LEAK122:new System.Timers.Timer { Enabled = true }|};
                local.Elapsed += (_, _) => Count();
                var single = new System.Timers.Timer { Enabled = true, AutoReset = false };
                single.Elapsed += (_, _) => Count();
            }

            void Dispose() => disposed?.Dispose();
        }

        class ByCast : Listener
        {
            readonly System.Timers.Timer timer = new() { Enabled = true };
            ByCast() => timer.Elapsed += (sender, _) => { Count(); (sender as System.Timers.Timer)?.Stop(); };
        }

        class ByPattern : Listener
        {
            readonly System.Timers.Timer timer = new() { Enabled = true };
            ByPattern() => timer.Elapsed += (sender, _) => { Count(); if (sender is System.Timers.Timer it) it.Stop(); };
        }
        """);
}
