using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Callbacks;

public class NoRetainCycleTests
{
    [Test]
    public void An_object_that_keeps_its_own_closure_is_a_cycle_and_no_leak()
    {
        var screen = new Screen();
        screen.OnClose = screen.Closing();

        AssertFails(() => LeakAssert.NoRetainCycle(screen), """
            `screen` (Screen) is in a retain cycle: the lambda in Screen.Closing, kept in Screen.OnClose, leads back to it.

              `screen`                         Screen
              └─ property OnClose              Action ← cut here
                 └─ lambda in Screen.Closing   Owners.cs:#
                    └─ captured `this`         Screen

            Fix: let the callback hold the Screen weakly, or clear Screen.OnClose on cleanup.
            Leak 43e1af09
            """);
        LeakAssert.Collected(screen);

        screen.OnClose = Screen.Weakly(new WeakReference<Screen>(screen));
        LeakAssert.NoRetainCycle(screen);
    }

    [Test]
    public void A_back_reference_is_a_cycle()
    {
        var screen = new Screen();
        screen.Children.Add(new Screen { Parent = screen });

        AssertFails(() => LeakAssert.NoRetainCycle(screen), """
            `screen` (Screen) is in a retain cycle: Screen.Parent refers back to it.

              `screen`                   Screen
              └─ property Children       List<Screen>
                 └─ item                 Screen
                    └─ property Parent   Screen ← cut here

            Fix: make Screen.Parent a weak reference, or clear it on cleanup.
            Leak 1c8f42d5
            """);

        screen.Children[0].Parent = null;
        LeakAssert.NoRetainCycle(screen);
    }

    [Test]
    public void An_object_that_refers_to_itself_is_a_cycle()
    {
        var screen = new Screen();
        screen.Parent = screen;

        AssertFails(() => LeakAssert.NoRetainCycle(screen), """
            `screen` (Screen) is in a retain cycle: Screen.Parent refers back to it.

              `screen`             Screen
              └─ property Parent   Screen ← cut here

            Fix: make Screen.Parent a weak reference, or clear it on cleanup.
            Leak 1c8f42d5
            """);
    }

    [Test]
    public void A_cycle_through_a_delegate_is_shown_before_a_shorter_one()
    {
        var screen = new Screen();
        screen.Parent = screen;
        screen.Children.Add(new Screen { OnClose = screen.Closing() });

        Assert.That(FailureOf(() => LeakAssert.NoRetainCycle(screen)).Leaks[0].Traces[0].BlamedReference, Is.EqualTo("Screen.OnClose"));
    }

    [Test]
    public void A_cycle_that_the_object_only_leads_to_is_not_its_own()
    {
        var other = new Screen();
        other.OnClose = other.Closing();

        LeakAssert.NoRetainCycle(new Screen { Parent = other });
        Assert.That(FailureOf(() => LeakAssert.NoRetainCycle(other)).Leaks[0].Kind, Is.EqualTo(LeakKind.RetainCycle));
    }

    [Test]
    public void A_weak_reference_stands_for_its_target()
    {
        var screen = new Screen();
        LeakAssert.NoRetainCycle(new WeakReference(screen));
        screen.Parent = screen;

        Assert.That(FailureOf(() => LeakAssert.NoRetainCycle(new WeakReference(screen))).Leaks[0].TypeName, Is.EqualTo("Screen"));
        GC.KeepAlive(screen);
    }

    [Test]
    public void Null_and_values_and_dead_references_are_refused()
    {
        Assert.That(() => LeakAssert.NoRetainCycle(null!), Throws.ArgumentNullException);
        Assert.That(() => LeakAssert.NoRetainCycle(new WeakReference(null)), Throws.ArgumentException.With.Message.Contains("has been collected"));
        Assert.That(() => LeakAssert.NoRetainCycle(DateTime.UnixEpoch), Throws.ArgumentException.With.Message.Contains("value type"));
    }
}
