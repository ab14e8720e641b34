using Avalonia.Threading;
using static LeakCheck.Ui.Tests.Views;

namespace LeakCheck.Ui.Tests;

/// <summary>Every kind of assertion runs the queue by itself, and fails when it is told not to.</summary>
public class PumpTests
{
    private static readonly LeakOptions AtOnce = new() { Timeout = TimeSpan.Zero };
    private static readonly LeakOptions Off = AtOnce with { Pump = () => { } };

    private static readonly Dictionary<string, Action<LeakOptions>> Checks = new()
    {
        ["Collected"] = options => LeakAssert.Collected(Visit(BigButton()), options),
        ["AllCollected"] = options => LeakAssert.AllCollected([Visit(null), Visit(null)], options),
        ["CollectedAfter"] = options => LeakAssert.CollectedAfter(() => Close(BigButton()), options),
        ["NoInstances"] = options =>
        {
            Leave(new Sought());
            LeakAssert.NoInstances<Sought>(options);
        },
        ["AssertReleased"] = options => Posted().AssertReleased(options),
        ["AssertCalledOnce"] = options => Posted().AssertCalledOnce(options),
    };

    private static IEnumerable<string> Names => Checks.Keys;

    [TearDown]
    public void Restore_the_defaults() => LeakOptions.Default = new LeakOptions();

    [TestCaseSource(nameof(Names))]
    public Task An_assertion_needs_no_pump_and_no_time(string name) => App.Run(() => Checks[name](AtOnce));

    [TestCaseSource(nameof(Names))]
    public Task With_the_pump_off_the_failure_is_about_the_queue(string name) => App.Run(() =>
    {
        var failure = Assert.Throws<LeakException>(() => Checks[name](Off));

        Assert.That(failure.Message, Does.Contain("queued UI work").And.Contain("LeakOptions.Pump"));
        Assert.That(failure.Message.Split('\n'), Has.Length.AtMost(5), failure.Message);
    });

    [Test]
    public Task The_async_forms_need_no_pump() => App.RunAsync(async () =>
    {
        await LeakAssert.CollectedAsync(Visit(BigButton()), AtOnce);
        await LeakAssert.AllCollectedAsync([Visit(null), Close(null)], AtOnce);
        await Posted().AssertReleasedAsync(AtOnce);
        Leave(new Sought());
        await LeakAssert.NoInstancesAsync<Sought>(AtOnce);
    });

    [Test]
    public Task A_pump_that_skips_the_frame_replaces_the_whole_of_it() => App.Run(() =>
    {
        var options = AtOnce with { Pump = () => Dispatcher.UIThread.RunJobs(DispatcherPriority.Send) };

        var failure = Assert.Throws<LeakException>(() => LeakAssert.CollectedAfter(() => Visit(null), options));

        Assert.That(failure.Message, Does.Contain("queued UI work"));
    });

    [Test]
    public Task The_suite_can_turn_it_off() => App.Run(() =>
    {
        LeakOptions.Default = Off;

        Assert.Throws<LeakException>(() => LeakAssert.CollectedAfter(() => Visit(null)));
    });

    [Test]
    public Task A_leak_is_shown_beside_the_queue() => App.Run(() =>
    {
        var view = Visit(null, (window, view) => window.Closed += view.Refresh);

        var leak = Assert.Throws<LeakException>(() => LeakAssert.Collected(view, Off)).Leaks.Single();

        var blamed = leak.Traces.Select(trace => trace.BlamedReference);
        Assert.That(blamed, Is.EquivalentTo(["Window.Closed", "queued UI work"]));
    });

    [Test]
    public Task A_removed_view_is_retained_neither_by_its_window_nor_at_all() => App.Run(() =>
    {
        var view = new OrderView();
        var window = Open(view);
        Assert.Throws<LeakException>(() => LeakAssert.NotRetainedBy(window, view));
        LeakAssert.Retained(view);

        window.Content = null;
        LeakAssert.NotRetainedBy(window, view);

        window.Content = view;
        window.Content = null;
        Assert.Throws<LeakException>(() => LeakAssert.Retained(view));
    });

    [Test]
    public Task Views_that_come_and_go_are_not_growth_unless_they_leak() => App.Run(() =>
    {
        var window = Open(null);
        LeakAssert.NoGrowth(() => window.Content = new OrderView { Content = BigButton() });

        var failure = Assert.Throws<LeakException>(() => LeakAssert.NoGrowth(
            () => window.Closed += new OrderView().Refresh, AtOnce with { MaxRoundTrips = 64 }));

        Assert.That(failure.Message, Does.Contain("Window.Closed"));
    });

    [Test]
    public Task Work_that_keeps_queueing_itself_is_named_and_hangs_nothing() => App.Run(() =>
    {
        var poller = new Poller();
        poller.Poll();

        var failure = Assert.Throws<LeakException>(() => LeakAssert.Collected(poller, AtOnce));
        poller.IsStopped = true;

        Assert.That(failure.Message, Does.Contain("queued UI work that calls PumpTests.Poller.Poll"));
        LeakAssert.Collected(poller, AtOnce);
    });

    [Test]
    public Task An_exception_from_queued_work_reaches_the_test_unchanged() => App.Run(() =>
    {
        Dispatcher.UIThread.Post(() => throw new FormatException());

        Assert.Throws<FormatException>(() => LeakAssert.CollectedAfter(() => new Order()));
    });

    [Test]
    public Task A_dispatcher_that_must_not_run_is_left_alone() => App.Run(() =>
    {
        using var suspended = Dispatcher.UIThread.DisableProcessing();

        LeakAssert.CollectedAfter(() => new Order());
        Assert.Throws<LeakException>(() => Posted().AssertReleased(AtOnce));
    });

    [Test]
    public async Task A_check_elsewhere_does_not_start_Avalonia()
    {
        await App.Run(() => Visit(null));

        LeakAssert.CollectedAfter(() => new Order());

        Assert.That(Dispatcher.FromThread(Thread.CurrentThread), Is.Null);
    }

    private static void Leave(object model) => Visit(null, (_, view) => view.DataContext = model);

    private static CallbackProbe<Action> Posted()
    {
        var probe = CallbackProbe.For<Action>();
        Dispatcher.UIThread.Post(probe.Callback);
        return probe;
    }

    private sealed class Sought;

    private sealed class Poller
    {
        public bool IsStopped { get; set; }

        public void Poll()
        {
            if (!IsStopped)
                Dispatcher.UIThread.Post(Poll);
        }
    }
}
