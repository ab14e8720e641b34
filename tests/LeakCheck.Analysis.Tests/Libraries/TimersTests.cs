using LeakCheck.Analysis.Tests.Heaps;
using LeakCheck.Tests.Diagnosis;

namespace LeakCheck.Analysis.Tests.Libraries;

internal sealed class TimersTests : HeapTest
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    protected override IEnumerable<Type> MoreRoots => [ObjectHeap.TimerQueue];

    [Test]
    public void A_timer_is_named_with_its_callback()
    {
        var page = new Page();
        var timer = new Timer(page.OnTick, null, Hour, Hour);
        AssertLeaks(page, LeakKind.Timer, """
            `page` (Page) is still alive: it is held by a timer that calls Page.OnTick.

              the runtime's timer queue
              └─ timer                    TimersTests.cs:# ← cut here
                 └─ method Page.OnTick    Page.cs:#
                    └─ its target         Page (keeps # alive)

            Fix: dispose the timer when the Page is done.
                 The new Timer is at TimersTests.cs:#, in TimersTests.A_timer_is_named_with_its_callback.
                 The call to Dispose at TimersTests.cs:#, in TimersTests.A_timer_is_named_with_its_callback, has not undone it.
            Leak 4a7cf973
            """);

        timer.Dispose();
        AssertReleased(page);
    }

    [Test]
    public void A_disposed_timer_is_blamed_on_what_still_refers_to_it()
    {
        var page = new Page();
        App.Keep(new Timer(page.OnTick, null, Hour, Hour)).Dispose();
        AssertLeaks(page, LeakKind.Timer, """
            `page` (Page) is still alive: it is held by a disposed timer in App.State.

              static App.State           Timer ← cut here, at Roots.cs:#
              └─ timer
                 └─ method Page.OnTick   Page.cs:#
                    └─ its target        Page (keeps # alive)

            Fix: a timer keeps its callback and state after Dispose, so clear App.State too.
                 The assignment is at Roots.cs:#, in App.Keep.
            Leak 2c7c7acb
            """);

        App.State = null;
        AssertReleased(page);
    }

    [Test]
    public void The_timers_of_others_stay_out_of_the_trace()
    {
        var page = new Page();
        using var timer = new Timer(page.OnTick, null, Hour, Hour);
        var alone = LeakOf(page).ToString();
        var others = Enumerable.Range(0, 200).Select(_ => new Timer(new Page().OnTick, null, Hour, Hour)).ToList();

        var crowded = LeakOf(page).ToString();
        others.ForEach(other => other.Dispose());

        Assert.That(crowded, Is.EqualTo(alone));
    }

    [Test]
    public void An_elapsed_handler_is_blamed_on_the_running_timer()
    {
        var page = new Page();
        var timer = new System.Timers.Timer(Hour);
        timer.Elapsed += page.OnChanged;
        timer.Start();
        AssertLeaks(page, LeakKind.Timer, """
            `page` (Page) is still alive: it is held by a timer that calls Page.OnChanged.

              the runtime's timer queue
              └─ timer                      TimersTests.cs:# ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: dispose the timer when the Page is done.
                 The call to Start is at TimersTests.cs:#, in TimersTests.An_elapsed_handler_is_blamed_on_the_running_timer.
            Leak a6304fd7
            """);

        timer.Dispose();
        AssertReleased(page);
    }

    [Test]
    public void A_timer_is_named_with_its_state()
    {
        var page = new Page();
        var timer = new Timer(new Page().OnTick, page, Hour, Hour);
        AssertLeaks(page, LeakKind.Timer, """
            `page` (Page) is still alive: it is the state of a timer that calls Page.OnTick.

              the runtime's timer queue
              └─ timer that calls Page.OnTick   Page (keeps # alive) ← cut here, at TimersTests.cs:#

            Fix: dispose the timer when the Page is done.
                 The new Timer is at TimersTests.cs:#, in TimersTests.A_timer_is_named_with_its_state.
                 The call to Dispose at TimersTests.cs:#, in TimersTests.A_timer_is_named_with_its_state, has not undone it.
            Leak f7a7ffb2
            """);

        timer.Dispose();
        AssertReleased(page);
    }
}
