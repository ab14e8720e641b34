using Avalonia.Threading;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class DispatcherTimersTests : AvaloniaTest
{
    private static readonly TimeSpan Hourly = TimeSpan.FromHours(1);

    [Test]
    public Task A_running_timer_is_stopped() => OnUiThread(() =>
    {
        var page = new Page();
        var timer = Ticking(page);

        AssertAdvised(page, LeakKind.Timer, "a running DispatcherTimer that calls Page.OnChanged", "stop the timer");
        timer.Stop();
        AssertReleased(page);
    });

    [Test]
    public Task A_timer_that_the_application_keeps_is_unsubscribed_from() => OnUiThread(() =>
    {
        var page = new Page();
        var timer = App.Keep(Ticking(page));

        AssertAdvised(page, LeakKind.InstanceEvent, "DispatcherTimer.Tick", "-=");
        timer.Tick -= page.OnChanged;
        AssertReleased(page);
        timer.Stop();
    });

    [Test]
    public Task A_timer_that_the_user_never_had_is_ended_by_what_started_it() => OnUiThread(() =>
    {
        var page = new Page();
        using (DispatcherTimer.Run(() => page.Refreshes == 0, Hourly))
            AssertAdvised(page, LeakKind.Timer, "a running DispatcherTimer", "DispatcherTimer.Run returns");

        using (DispatcherTimer.RunOnce(page.Refresh, Hourly))
            AssertAdvised(page, LeakKind.Timer, "calls Page.Refresh", "DispatcherTimer.RunOnce returns");

        AssertReleased(page);
    });

    private static DispatcherTimer Ticking(Page page)
    {
        var timer = new DispatcherTimer { Interval = Hourly };
        timer.Tick += page.OnChanged;
        timer.Start();
        return timer;
    }
}
