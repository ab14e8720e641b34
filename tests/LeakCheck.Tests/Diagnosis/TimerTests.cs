using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Diagnosis;

/// <summary>The timer queue as a root of a real process.</summary>
public class TimerTests : DiagnosisTest
{
    [Test]
    public void A_timer_is_named_with_its_state()
    {
        var hour = TimeSpan.FromHours(1);
        var page = new Page();
        var timer = new Timer(static state => ((Page)state!).Refresh(), page, hour, hour);
        AssertLeaks(page, LeakKind.Timer, """
            `page` (Page) is still alive:
            it is the state of a timer that calls the lambda in TimerTests.A_timer_is_named_with_its_state.

              the runtime's timer queue
              └─ timer that calls the lambda in TimerTests.A_timer_is_named_with_its_state   Page (keeps # alive)
                    ← cut here, at TimerTests.cs:#

            Fix: dispose the timer when the Page is done.
                 The new Timer is at TimerTests.cs:#, in TimerTests.A_timer_is_named_with_its_state.
                 The call to Dispose at TimerTests.cs:#, in TimerTests.A_timer_is_named_with_its_state, has not undone it.
            Leak 418f10e0
            """);

        timer.Dispose();
        LeakAssert.AllCollected([page, timer]);
    }
}
