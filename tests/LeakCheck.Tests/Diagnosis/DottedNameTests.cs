using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

/// <summary>
/// <c>async</c> code in a member whose name has a dot: a constructor, or a method of an interface. The compiler spells
/// its state machine with a dash.
/// </summary>
public sealed class DottedNameTests : DiagnosisTest
{
    private interface ILoader
    {
        Task LoadAsync(Task signal);
    }

    [Test]
    public void An_async_handler_in_a_constructor_uses_what_it_captures()
    {
        var clock = new Clock(App.Settings, step: 2);

        var trace = LeakOf(clock).Traces.Single();
        Assert.That(trace.Kind, Is.EqualTo(LeakKind.InstanceEvent), trace.ToString());
        Assert.That(trace.Steps.Single(IsLambda).Line, Is.Positive, trace.ToString());
        Assert.That(trace.Advice, Does.Contain("in the DottedNameTests.Clock constructor"));
        Assert.That(trace.FormerSignatures, Does.Contain("35463eed"));
        clock.Stop(App.Settings);
        LeakAssert.Collected(clock);

        static bool IsLambda(TraceStep step) => step.Description.StartsWith("lambda", StringComparison.Ordinal);
    }

    [Test]
    public void A_lambda_that_waits_is_named_after_its_constructor()
    {
        var signal = App.Keep(new TaskCompletionSource());
        var splash = new Splash(signal.Task);

        Assert.That(LeakOf(splash).Traces[0].Cause, Does.Contain("lambda in the DottedNameTests.Splash constructor"));
        signal.SetResult();
        LeakAssert.Collected(splash);
    }

    [Test]
    public void A_method_of_an_interface_has_its_dots()
    {
        var (signal, loader) = (App.Keep(new TaskCompletionSource()), new Loader());
        _ = ((ILoader)loader).LoadAsync(signal.Task);

        Assert.That(LeakOf(loader).Traces[0].Cause, Does.Contain("ILoader.LoadAsync"));
        signal.SetResult();
        LeakAssert.Collected(loader);
    }

    [TestCase(true)]
    [TestCase(false)]
    public void A_handler_in_the_constructor_that_makes_the_check_counts_if_it_uses_the_object(bool usesPage)
    {
        if (usesPage)
            FailureOf(() => _ = new Checking(usesPage));
        else
            _ = new Checking(usesPage);
    }

    private sealed class Clock
    {
        private readonly EventHandler tick;
        private int time;

        public Clock(Settings settings, int step) => settings.Changed += tick = async (_, _) =>
        {
            await Task.Yield();
            time += step;
        };

        public void Stop(Settings settings) => settings.Changed -= tick;
    }

    private sealed class Splash
    {
        public Splash(Task signal)
        {
            Func<Task> hide = async () =>
            {
                await signal.ConfigureAwait(false);
                IsHidden = true;
            };
            _ = hide();
        }

        public bool IsHidden { get; private set; }
    }

    private sealed class Loader : ILoader
    {
        public bool IsLoaded { get; private set; }

        async Task ILoader.LoadAsync(Task signal)
        {
            await signal.ConfigureAwait(false);
            IsLoaded = true;
        }
    }

    private sealed class Checking
    {
        public Checking(bool usesPage)
        {
            var (page, saves, settings) = (new Page(), 0, App.Settings);
            settings.Saved += async (_, _) => saves += await Task.FromResult(1);
            if (usesPage)
                settings.Changed += async (_, _) => await page.LoadAsync(Task.CompletedTask);
            LeakAssert.Collected(page, NoWait);
        }
    }
}
