using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

public class TimerTests : DiagnosisTest
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    [Test]
    public void A_timer_is_named_with_its_callback()
    {
        var page = new Page();
        var timer = new Timer(page.OnTick, null, Hour, Hour);
        AssertLeaks(page, LeakKind.Timer, """
            `page` (Page) is still alive: it is held by a timer that calls Page.OnTick.

              the runtime's timer queue
              └─ timer                    ← cut here
                 └─ method Page.OnTick    Page.cs:#
                    └─ its target         Page (keeps # alive)

            Fix: dispose the timer when the Page is done.
            Leak 4a7cf973
            """);

        timer.Dispose();
        LeakAssert.AllCollected([page, timer]);
    }

    [Test]
    public void A_timer_is_named_with_its_state()
    {
        var page = new Page();
        var timer = new Timer(static state => ((Page)state!).Refresh(), page, Hour, Hour);
        AssertLeaks(page, LeakKind.Timer, """
            `page` (Page) is still alive: it is the state of a timer that calls the lambda in TimerTests.A_timer_is_named_with_its_state.

              the runtime's timer queue
              └─ timer that calls the lambda in TimerTests.A_timer_is_named_with_its_state   Page (keeps # alive) TimerTests.cs:# ← cut here

            Fix: dispose the timer when the Page is done.
            Leak 418f10e0
            """);

        timer.Dispose();
        LeakAssert.AllCollected([page, timer]);
    }

    [Test]
    public void A_disposed_timer_is_blamed_on_what_still_refers_to_it()
    {
        var page = new Page();
        Stage(() => App.Keep(new Timer(page.OnTick, null, Hour, Hour)).Dispose());
        AssertLeaks(page, LeakKind.Timer, """
            `page` (Page) is still alive: it is held by a disposed timer in App.State.

              static App.State           Timer ← cut here
              └─ timer
                 └─ method Page.OnTick   Page.cs:#
                    └─ its target        Page (keeps # alive)

            Fix: a timer keeps its callback and state after Dispose, so clear App.State too.
            Leak 2c7c7acb
            """);

        App.State = null;
        LeakAssert.Collected(page);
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
              └─ timer                      ← cut here
                 └─ method Page.OnChanged   Page.cs:#
                    └─ its target           Page (keeps # alive)

            Fix: dispose the timer when the Page is done.
            Leak a6304fd7
            """);

        timer.Dispose();
        LeakAssert.AllCollected([page, timer]);
    }
}
