using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class RxTests : HeapTest
{
    protected override IEnumerable<Type> MoreRoots => [ObjectHeap.TimerQueue];

    [Test]
    public void An_rx_subscription_is_one_step_however_many_operators_it_has()
    {
        var page = new Page();
        using (App.Keep(new Subject<string>()).Skip(1).DistinctUntilChanged().Take(5).Subscribe(page.OnTick))
        {
            AssertLeaks(page, LeakKind.Subscription, """
                `page` (Page) is still alive: it is subscribed to the observable in App.State.

                  static App.State           Subject<string>
                  └─ Rx subscription         RxTests.cs:# ← cut here
                     └─ method Page.OnTick   Page.cs:#
                        └─ its target        Page (keeps # alive)

                Fix: keep the IDisposable that Subscribe returns and dispose it when the Page is done.
                     The call to Subscribe is at RxTests.cs:#, in RxTests.An_rx_subscription_is_one_step_however_many_operators_it_has.
                     The call to Dispose at RxTests.cs:#, in RxTests.An_rx_subscription_is_one_step_however_many_operators_it_has,
                     has not undone it.
                Leak 414bfa5e
                """);
        }

        AssertReleased(page);
    }

    [Test]
    public void A_value_that_a_subject_replays_is_no_subscription()
    {
        var page = new Page();
        var current = App.Keep(new BehaviorSubject<Page?>(page));
        AssertLeaks(page, LeakKind.StaticField, """
            `page` (Page) is still alive: it is kept by the BehaviorSubject<Page> in the static App.State.

              static App.State                      BehaviorSubject<Page> ← cut here, at Roots.cs:#
              └─ value kept for later subscribers   Page (keeps # alive)

            Fix: when the Page is done, clear App.State or make the BehaviorSubject<Page> let go of it.
                 The assignment is at Roots.cs:#, in App.Keep.
            Leak a2c4f475
            """);

        current.OnNext(null);
        AssertReleased(page);
    }

    [Test]
    public void Work_that_an_event_loop_still_keeps_is_no_subscription()
    {
        var page = new Page();
        using var ran = new ManualResetEventSlim();
        using (var loop = App.Keep(new EventLoopScheduler()))
        {
            var work = loop.Schedule(TimeSpan.FromHours(1), page.Refresh);

            // The loop sets its timer before it runs the work that is ready.
            loop.Schedule(ran.Set);
            ran.Wait();
            work.Dispose();
            AssertLeaks(page, LeakKind.StoredCallback, """
                `page` (Page) is still alive: it is held by a work item of the scheduler in App.State.

                  static App.State            EventLoopScheduler
                  └─ scheduled work           RxTests.cs:# ← cut here
                     └─ method Page.Refresh   Page.cs:#
                        └─ its target         Page (keeps # alive)

                Fix: an EventLoopScheduler keeps its last timed work item, even after that has run or been disposed.
                     Let the work hold the Page weakly, or dispose the scheduler and let go of it.
                     The call to Schedule is at RxTests.cs:#, in RxTests.Work_that_an_event_loop_still_keeps_is_no_subscription.
                Leak 821181bc
                """);
        }

        App.State = null;
        AssertReleased(page);
    }

    [Test]
    public void Disposed_work_stays_in_a_schedulers_queue_until_it_is_due()
    {
        var page = new Page();
        var scheduler = App.Keep(new HistoricalScheduler());
        scheduler.Schedule(TimeSpan.FromHours(1), page.Refresh).Dispose();
        Assert.That(LeakOf(page).Advice, Does.Contain("let it come due."));

        scheduler.AdvanceBy(TimeSpan.FromHours(1));
        AssertReleased(page);
    }

    [Test]
    public void Work_on_a_timer_is_released_by_disposing_it()
    {
        var page = new Page();
        using (Scheduler.Default.Schedule(TimeSpan.FromHours(1), page.Refresh))
            Assert.That(LeakOf(page).Advice, Does.StartWith("keep the IDisposable that Schedule returns"));

        AssertReleased(page);
    }

    [Test]
    public void A_timer_that_leads_to_an_observer_is_a_subscription()
    {
        var page = new Page();
        using (Observable.Timer(TimeSpan.FromHours(1)).Subscribe(_ => page.Refresh()))
            Assert.That(LeakOf(page).Kind, Is.EqualTo(LeakKind.Subscription));

        AssertReleased(page);
    }

    [Test]
    public void A_bag_of_disposables_is_no_observable()
    {
        var page = new Page();
        var bag = App.Keep(new CompositeDisposable(page));
        Assert.That(LeakOf(page).Traces[0].Steps[1].Description, Is.EqualTo("inside the CompositeDisposable"));

        bag.Clear();
        AssertReleased(page);
    }
}
