using Avalonia.Threading;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

/// <summary>Layouts and frames need an application, and are in LeakCheck.Ui.Tests.</summary>
[SingleThreaded]
internal sealed class UiQueuesTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [typeof(Dispatcher)];

    [Test]
    public void Posted_calls_are_one_holder_that_names_the_method()
    {
        var page = new Page();
        for (var i = 0; i < 3; i++)
            Dispatcher.UIThread.Post(page.OnTick, null);

        AssertLeaks(page, LeakKind.PendingTask, """
            `page` (Page) is still alive: it is held by queued UI work that calls Page.OnTick, which has not run yet.

            Fix: let the UI thread run it. Check on that thread or await the check, and leave LeakOptions.Pump unset.
                 If the work keeps queueing itself, stop it.
            Leak 2c00fde7
            """);
        Dispatcher.UIThread.RunJobs();
        AssertReleased(page);
    }

    [Test]
    public void A_running_timer_is_not_queued_work()
    {
        var page = new Page();
        var timer = new DispatcherTimer { Interval = TimeSpan.FromHours(1) };
        timer.Tick += (_, _) => page.OnTick(null);
        timer.Start();

        Assert.That(Blamed(LeakOf(page)), Has.One.Items.And.All.EqualTo("DispatcherTimer.Tick"));
        timer.Stop();
        AssertReleased(page);
    }
}
