using static LeakCheck.Tests.Diagnosis.Failures;

namespace LeakCheck.Tests.Callbacks;

public class DoesNotCaptureTests
{
    [Test]
    public void A_lambda_that_uses_a_member_captures_this()
    {
        var screen = new Screen();
        var callback = screen.Closing();

        AssertFails(() => LeakAssert.DoesNotCapture(callback, screen), """
            `screen` (Screen) is captured by `callback`: the lambda in Screen.Closing captures `this`.

              `callback`                    Action
              └─ lambda in Screen.Closing   Owners.cs:#
                 └─ captured `this`         Screen ← cut here

            Fix: copy what the lambda needs into a local and capture that, or capture the Screen through a WeakReference.
            Leak 75364970
            """);
        LeakAssert.DoesNotCapture(callback, new Screen());
    }

    [Test]
    public void A_method_group_captures_its_target()
    {
        var screen = new Screen();
        Action callback = screen.Close;

        AssertFails(() => LeakAssert.DoesNotCapture(callback, screen), """
            `screen` (Screen) is captured by `callback`: Screen.Close is bound to it.

              `callback`               Action
              └─ method Screen.Close   Owners.cs:#
                 └─ its target         Screen ← cut here

            Fix: make Screen.Close static, or call it through a weak reference.
            Leak 75364970
            """);
        LeakAssert.DoesNotCapture(new Action(GC.Collect), screen);
    }

    [Test]
    public void A_variable_that_only_a_sibling_lambda_uses_is_captured()
    {
        var document = new Document();
        var callback = Screen.LoggingBesideSibling(new Logger(), document);

        AssertFails(() => LeakAssert.DoesNotCapture(callback, document), """
            `document` (Document) is captured by `callback`: it is kept by the lambda in Screen.LoggingBesideSibling,
            which never uses `document` but shares its closure with code that does.

              `callback`                                 Action
              └─ lambda in Screen.LoggingBesideSibling   Owners.cs:#
                 └─ captured `document`                  Document ← cut here

            Fix: the compiler keeps all the captured variables of a scope in one object.
                 Create this lambda in a method of its own, and pass it only what it uses.
            Leak 742047d7
            """);
        LeakAssert.DoesNotCapture(Screen.Logging(new Logger()), document);
    }

    [Test]
    public void A_variable_of_an_outer_scope_is_captured()
    {
        var document = new Document();
        var callback = Screen.LoggingInInnerScope(document);

        AssertFails(() => LeakAssert.DoesNotCapture(callback, document), """
            `document` (Document) is captured by `callback`: the lambda in Screen.LoggingInInnerScope captures `document`.

              `callback`                                Action
              └─ lambda in Screen.LoggingInInnerScope   Owners.cs:#
                 └─ captured `document`                 Document ← cut here

            Fix: copy what the lambda needs into a local and capture that, or capture the Document through a WeakReference.
            Leak b938b02b
            """);
    }

    [Test]
    public void A_wrapper_captures_what_the_wrapped_callback_does()
    {
        var screen = new Screen();
        var callback = Screen.Twice(screen.Closing());

        AssertFails(() => LeakAssert.DoesNotCapture(callback, screen), """
            `screen` (Screen) is captured by `callback`: the lambda in Screen.Closing captures `this`.

              `callback`                          Action
              └─ lambda in Screen.Twice           Owners.cs:#
                 └─ captured `inner`              Action
                    └─ lambda in Screen.Closing   Owners.cs:#
                       └─ captured `this`         Screen ← cut here

            Fix: copy what the lambda needs into a local and capture that, or capture the Screen through a WeakReference.
            Leak 75364970
            """);
        LeakAssert.DoesNotCapture(Screen.Twice(Screen.Logging(screen.Log)), screen);
    }

    [TestCase(0)]
    [TestCase(1)]
    [TestCase(2)]
    public void Any_part_of_a_multicast_delegate_counts(int position)
    {
        var screen = new Screen();
        Delegate[] parts = [new Screen().Closing(), new Screen().Closing(), new Screen().Closing()];
        LeakAssert.DoesNotCapture(Delegate.Combine(parts)!, screen);
        parts[position] = screen.Closing();

        Assert.That(FailureOf(() => LeakAssert.DoesNotCapture(Delegate.Combine(parts)!, screen)).Leaks[0].Kind, Is.EqualTo(LeakKind.Capture));
    }

    [Test]
    public void What_a_captured_object_refers_to_is_captured_too()
    {
        var screen = new Screen();
        var (callback, log) = (screen.ClosingLater(), screen.Log);

        AssertFails(() => LeakAssert.DoesNotCapture(callback, log), """
            `log` (Logger) is captured by `callback`: the lambda in Screen.ClosingLater captures `this`, and that Screen holds it.

              `callback`                         Func<Task>
              └─ lambda in Screen.ClosingLater   Owners.cs:#
                 └─ captured `this`              Screen ← cut here
                    └─ property Log              Logger

            Fix: copy what the lambda needs into a local and capture that, or capture the Screen through a WeakReference.
            Leak c579b832
            """);
    }

    [Test]
    public void A_weak_reference_captures_nothing()
    {
        var screen = new Screen();
        var callback = Screen.Weakly(new WeakReference<Screen>(screen));

        LeakAssert.DoesNotCapture(callback, screen);
        callback();
        Assert.That(screen.Log.Lines, Is.EqualTo(1));
    }

    [Test]
    public void Arguments_that_fix_the_verdict_in_advance_are_refused()
    {
        var callback = new Screen().Closing();

        Assert.That(() => LeakAssert.DoesNotCapture(null!, new Screen()), Throws.ArgumentNullException);
        Assert.That(() => LeakAssert.DoesNotCapture(callback, null!), Throws.ArgumentNullException);
        Assert.That(() => LeakAssert.DoesNotCapture(callback, 42), Throws.ArgumentException.With.Message.Contains("int is a value type"));
        Assert.That(() => LeakAssert.DoesNotCapture(callback, callback), Throws.ArgumentException.With.Message.Contains("NoRetainCycle"));
    }
}
