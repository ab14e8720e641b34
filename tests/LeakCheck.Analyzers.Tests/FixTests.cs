using LeakCheck.Analyzers.Tests.Harness;

namespace LeakCheck.Analyzers.Tests;

/// <summary>The code that the fixes write.</summary>
public class FixTests
{
    [Test]
    public Task Fix_all_gives_a_type_one_Dispose() => ExpectAsync(Fixer.Remove, """
        sealed class Owner : Listener
        {
            private readonly Hub _hub;

            public Owner(Hub hub)
            {
                _hub = hub;
                hub.Ping += Count;

                // Redraws.
                _hub.Changed += (_, _) => Count();
            }

            public override void Open(Hub given) => Hub.Main.Ping += Count;
        }
        """, """
        sealed class Owner : Listener, IDisposable
        {
            private readonly Hub _hub;
            private EventHandler? _onChanged;
            private Action? _onDispose;

            public Owner(Hub hub)
            {
                _hub = hub;
                hub.Ping += Count;

                // Redraws.
                _onChanged = (_, _) => Count();
                _hub.Changed += _onChanged;
            }

            public override void Open(Hub given)
            {
                var publisher = Hub.Main;
                Action onPing = Count;
                publisher.Ping += onPing;
                _onDispose += () => publisher.Ping -= onPing;
            }

            public void Dispose()
            {
                _hub.Ping -= Count;
                _hub.Changed -= _onChanged;
                _onDispose?.Invoke();
                _onDispose = null;
            }
        }
        """);

    [Test]
    public Task Dispose_is_extended_or_overridden_as_the_type_needs() => ExpectAsync(Fixer.Remove, """
        class Plain : IDisposable
        {
            public Plain() => Hub.Global += Dispose;

            public void Dispose() => Console.WriteLine();
        }

        class Pattern : MemoryStream
        {
            public Pattern() => Hub.Global += Flush;

            protected override void Dispose(bool disposing)
            {
                if (disposing)
                {
                    Flush();
                }
            }
        }

        class Derived : MemoryStream
        {
            public Derived() => Hub.Global += Flush;
        }

        class Hiding : Plain
        {
            public Hiding() => Hub.Global += Draw;

            void Draw() { }
        }

        class Async : Listener, IAsyncDisposable
        {
            public Async() => Hub.Global += Count;

            public ValueTask DisposeAsync() => default;
        }
        """, """
        class Plain : IDisposable
        {
            public Plain() => Hub.Global += Dispose;

            public void Dispose()
            {
                Hub.Global -= Dispose;
                Console.WriteLine();
            }
        }

        class Pattern : MemoryStream
        {
            public Pattern() => Hub.Global += Flush;

            protected override void Dispose(bool disposing)
            {
                if (disposing)
                {
                    Hub.Global -= Flush;
                    Flush();
                }
            }
        }

        class Derived : MemoryStream
        {
            public Derived() => Hub.Global += Flush;

            protected override void Dispose(bool disposing)
            {
                if (disposing)
                {
                    Hub.Global -= Flush;
                }

                base.Dispose(disposing);
            }
        }

        class Hiding : Plain, IDisposable
        {
            public Hiding() => Hub.Global += Draw;

            public new void Dispose()
            {
                Hub.Global -= Draw;
                base.Dispose();
            }

            void Draw() { }
        }

        class Async : Listener, IAsyncDisposable
        {
            public Async() => Hub.Global += Count;

            public ValueTask DisposeAsync()
            {
                Hub.Global -= Count;
                return default;
            }
        }
        """);

    [Test]
    public Task A_subscription_is_kept() => ExpectAsync(Fixer.End, """
        sealed class Owner : Listener
        {
            public Owner(Hub hub)
            {
                hub.Prices
                    .Where(price => price > 0)
                    .Subscribe(_ => Count());
            }

            public override void Open(Hub given)
            {
                if (Calls == 0)
                    _ = given.Prices.Subscribe(_ => Count());
            }
        }
        """, """
        sealed class Owner : Listener, IDisposable
        {
            private IDisposable? subscription;
            private Action? onDispose;

            public Owner(Hub hub)
            {
                subscription = hub.Prices
                    .Where(price => price > 0)
                    .Subscribe(_ => Count());
            }

            public override void Open(Hub given)
            {
                if (Calls == 0)
                {
                    var subscription2 = given.Prices.Subscribe(_ => Count());
                    onDispose += () => subscription2?.Dispose();
                }
            }

            public void Dispose()
            {
                subscription?.Dispose();
                onDispose?.Invoke();
                onDispose = null;
            }
        }
        """);

    [Test]
    public Task The_owner_is_captured_weakly_in_a_closure_of_its_own() => ExpectAsync(Fixer.Weakly, """
        class Owner(int size) : Listener
        {
            public override void Open(Hub given)
            {
                var step = 1;
                given.Changed += (_, _) =>
                {
                    // Grows.
                    Calls += step * size;
                    Console.Write(this);
                };
                given.Ping += Count;
            }
        }
        """, """
        class Owner(int size) : Listener
        {
            public override void Open(Hub given)
            {
                var step = 1;
                given.Changed += Weakly(new WeakReference<Owner>(this), step, size);

                static EventHandler Weakly(WeakReference<Owner> owner, int step, int size) => (_, _) =>
                {
                    if (!owner.TryGetTarget(out var self))
                        return;
                    // Grows.
                    self.Calls += step * size;
                    Console.Write(self);
                };
                given.Ping += Weakly2(new WeakReference<Owner>(this));

                static Action Weakly2(WeakReference<Owner> owner) => () =>
                {
                    if (!owner.TryGetTarget(out var self))
                        return;
                    self.Count();
                };
            }
        }
        """);

    [Test]
    public Task A_test_becomes_async_to_await_its_checks() => ExpectAsync(Fixer.Await, """
        class Tests
        {
            [Test]
            public void Twice()
            {
                // First.
                LeakAssert.NoInstancesAsync<Hub>();
                var check = LeakAssert.NoInstancesAsync<Hub>();
            }

            [Test]
            public void Short() => _ = LeakAssert.NoInstancesAsync<Hub>();
        }
        """, """
        class Tests
        {
            [Test]
            public async Task Twice()
            {
                // First.
                await LeakAssert.NoInstancesAsync<Hub>();
                await LeakAssert.NoInstancesAsync<Hub>();
            }

            [Test]
            public async Task Short() => await LeakAssert.NoInstancesAsync<Hub>();
        }
        """);

    [TestCase(Fixer.Remove)]
    [TestCase(Fixer.Weakly)]
    public async Task Fix_all_copes_with_parts_bases_and_handlers_inside_handlers(string fix)
    {
        var project = Compiler.Project(
            """
            class Base<T> : Listener where T : class { public Base() => Hub.Global += Count; }
            partial class Owner(Hub hub) : Base<string>
            {
                public int Size { set => hub.Ping += () => Calls = value; }
                public void Start(int kind)
                {
                    hub.Ping += () => { Hub.Global += Count; };
                    switch (kind) { case 1: hub.Changed += delegate { Count(); }; break; }
                    Array.ForEach([1], _ => hub.Ping += Count);
                }
            }
            """,
            "partial class Owner { public void Stop() { Hub.Global += Stop; } }");

        var repaired = await project.FixAllAsync(fix);

        // A handler is made weak only once the one inside it is.
        if (fix == Fixer.Weakly)
            repaired = await repaired.FixAllAsync(fix);

        await repaired.LoadAsync();
        Assert.That(await repaired.AnalyzeAsync(), Is.Empty, await repaired.TextAsync());
    }

    [TestCase("var step = 0; Hub.Global += () => Calls = step++;")]
    [TestCase("Hub.Global += () => base.Open(given);")]
    [TestCase("Hub.Global += () => Local(); void Local() => Count();")]
    [TestCase("Hub.Main.Stopping.Token.Register(_ => Count(), this);")]
    public async Task The_weak_fix_is_not_offered_where_it_would_change_or_not_end_the_leak(string body)
    {
        var project = Compiler.Project($"class Owner : Listener {{ public override void Open(Hub given) {{ {body} }} }}");

        var offers = await project.OffersAsync((await project.AnalyzeAsync()).Single());

        Assert.That(offers.Select(offer => offer.Action.Title), Is.Not.Empty.And.No.Member(Fixer.Weakly));
    }

    private static async Task ExpectAsync(string fix, string source, string expected)
    {
        var repaired = await Compiler.Project(source).FixAllAsync(fix);

        Assert.That(await repaired.TextAsync(), Is.EqualTo(expected), await repaired.TextAsync());
        await repaired.LoadAsync();
        Assert.That(await repaired.AnalyzeAsync(), Is.Empty);
    }
}
